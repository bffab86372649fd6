// The C++ side of against_cpp.py: search_timer INDEX QUERIES K EPS, the queries being raw float32.
// Searches them all to warm up, then again, and prints the CPU seconds and the sum of the ids.

#include <cstdio>
#include <ctime>
#include <string>
#include <vector>

#include "creg/base/file.h"
#include "creg/index.h"

int main(int argc, char** argv) {
  if (argc != 5) return 2;
  const creg::Index index = creg::Index::Load(argv[1]).value();
  const creg::InputFile file = creg::InputFile::Open(argv[2]).value();
  std::vector<float> values(file.size() / sizeof(float));
  if (!file.ReadAt(0, values.data(), values.size() * sizeof(float)).ok()) return 1;
  const creg::SearchOptions options = {.k = std::stoul(argv[3]), .eps = std::stof(argv[4])};
  const size_t dimension = index.options().dimension;

  std::vector<creg::Neighbor> found;
  for (const bool timed : {false, true}) {
    unsigned long long sum = 0;
    const std::clock_t start = std::clock();
    for (size_t at = 0; at + dimension <= values.size(); at += dimension) {
      if (!index.Search({&values[at], dimension}, options, found).ok()) return 1;
      for (const creg::Neighbor& neighbor : found) sum += neighbor.id;
    }
    const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    if (timed) std::printf("%.6f %llu\n", seconds, sum);
  }
  return 0;
}
