#ifndef CREG_KERNELS_SEARCH_KERNELS_H_
#define CREG_KERNELS_SEARCH_KERNELS_H_

#include <cstddef>
#include <cstdint>
#include <span>

namespace creg {

inline constexpr size_t kValuesPerGroup = 64;
inline constexpr size_t kSiftOverrun = 16;

// The bookkeeping of a search, which costs as much as the distances to short codes.
struct SearchKernels {
  // Inserts each value into a rising list of this length, whose largest entries drop out. The list
  // is aligned and padded to whole cache lines.
  void (*insert_sorted)(std::span<const float> values, float* list, size_t length);

  // Returns the first position of the least of `count` values, or 0 if there is none. They are
  // aligned, and infinity pads them to one or more whole groups.
  size_t (*position_of_least)(const float* values, size_t count);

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
