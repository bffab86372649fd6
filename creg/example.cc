// Indexes 100 points of a grid, and finds those nearest to (2.1, 3).

#include <iostream>
#include <vector>

#include "creg/index.h"

int main() {
  creg::Index index = creg::Index::Create({.dimension = 2, .degree = 8}).value();
  for (uint64_t id = 0; id < 100; ++id) {
    const uint64_t row = id / 10;
    const std::vector<float> point = {static_cast<float>(row), static_cast<float>(id % 10)};
    if (!index.Add(id, point).ok()) return 1;
  }
  index.Refine(20);

  const auto nearest = index.Search(std::vector<float>{2.1f, 3}, {.k = 2});
  if (!nearest.ok()) return 1;
  for (const auto& [id, distance] : *nearest) std::cout << id << " at " << distance << "\n";
  return nearest->front().id == 23 ? 0 : 1;
}
