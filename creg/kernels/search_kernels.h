#ifndef CREG_KERNELS_SEARCH_KERNELS_H_
#define CREG_KERNELS_SEARCH_KERNELS_H_

#include <cstddef>
#include <cstdint>
#include <span>

namespace creg {

inline constexpr size_t kSortedKeysGuard = 8;
inline constexpr size_t kSiftOverrun = 16;

// The bookkeeping of a search, which costs as much as the distances to short codes.
struct SearchKernels {
  // Inserts `key` among `count` ascending keys, and returns its position. They have room for it,
  // and are preceded by kSortedKeysGuard copies of the lowest int64.
  size_t (*insert_sorted)(int64_t key, int64_t* keys, size_t count);

  // Sets the bit of each index, copies to `added` those whose bit was clear, and counts them.
  // `added` has room for one more. Another thread may change `indices` meanwhile.
  size_t (*set_bits)(std::span<const uint32_t> indices, uint64_t* words, uint32_t* added);

  // Writes the positions of the values that are below `bound`, and counts them. Both arrays are
  // kSiftOverrun longer than `count`.
  size_t (*positions_below)(float bound, const float* values, size_t count, uint32_t* positions);

  // Returns the position of the first `value` among `count` values, or `count` if there is none.
  size_t (*find)(uint32_t value, const uint32_t* values, size_t count);
};

// The kernels of ActiveSimdLevel().
const SearchKernels& ActiveSearchKernels();

}  // namespace creg

#endif  // CREG_KERNELS_SEARCH_KERNELS_H_
