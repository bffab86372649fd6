#ifndef CREG_INTERNAL_INDEX_HEADER_H_
#define CREG_INTERNAL_INDEX_HEADER_H_

#include <array>
#include <cstdint>

#include "creg/internal/index_data.h"

namespace creg {

// The start of an index file, as docs/index-format.md describes it.
struct IndexHeader {
  // The line ends reveal a transfer in text mode.
  static constexpr std::array<char, 8> kMagic = {'\x89', 'c', 'r', 'E', 'G', '\r', '\n', '\x1a'};
  static constexpr uint32_t kVersion = 2;

  static IndexHeader Of(const IndexData& data);

  // The settings, unchecked.
  IndexOptions Options(const LoadOptions& load) const;
  // Fails if they do not go together.
  absl::StatusOr<Space::Layout> Layout() const;

  std::array<char, 8> magic = kMagic;
  uint32_t version = kVersion;
  uint32_t metric = 0;
  uint64_t size = 0;
  uint32_t dimension = 0;
  uint32_t degree = 0;
  uint32_t scheme = 0;
  uint32_t check_mrng = 0;
  uint32_t extend_k = 0;
  float extend_eps = 0;
  uint32_t optimize_k = 0;
  float optimize_eps = 0;
  uint32_t optimize_rounds = 0;
  uint32_t entry_vertices = 0;
  uint64_t seed = 0;
  uint64_t refinements = 0;
  uint32_t refine_all_edges = 0;
  // From here on, version 1 has zeros, which mean what it did.
  uint32_t codes = 0;
  uint32_t locality_order = 0;
  uint32_t look_ahead = 0;
  uint32_t local_refinement = 0;
  uint32_t encoding = 0;
  float residual = 0;
  uint32_t reordered = 0;
  uint32_t code_bits = 0;
  uint32_t unadapted = 0;
  uint32_t unordered = 0;
  uint32_t reserved = 0;
};
static_assert(sizeof(IndexHeader) == 128);

}  // namespace creg

#endif  // CREG_INTERNAL_INDEX_HEADER_H_
