#include "creg/base/rows.h"

#include <algorithm>
#include <cstring>

#include "creg/base/status_macros.h"

namespace creg {

absl::Status RawRows::Allocate(size_t rows) {
  CREG_RETURN_IF_ERROR(Reserve(rows));
  Resize(rows);
  return absl::OkStatus();
}

// Each thread follows all cycles of the permutation, and moves its own cache lines of every row.
void RawRows::Permute(size_t first, std::span<const Vertex> order, ThreadTeam& team) {
  constexpr size_t kLineBytes = 64;
  const size_t share = RoundUp((row_bytes_ + team.size() - 1) / team.size(), kLineBytes);
  team.ForEachRange(row_bytes_, share, [&](size_t begin, size_t end) {
    const auto part_of = [&](size_t i) { return address_of(first + i) + begin; };
    std::vector<std::byte> held(end - begin);
    std::vector<bool> placed(order.size());
    for (size_t start = 0; start < order.size(); ++start) {
      if (placed[start]) continue;
      std::memcpy(held.data(), part_of(start), held.size());
      size_t hole = start;
      for (; order[hole] - first != start; hole = order[hole] - first) {
        std::memcpy(part_of(hole), part_of(order[hole] - first), held.size());
        placed[hole] = true;
      }
      std::memcpy(part_of(hole), held.data(), held.size());
      placed[hole] = true;
    }
  });
}

}  // namespace creg
