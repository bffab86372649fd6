#ifndef CREG_VECTORS_H_
#define CREG_VECTORS_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

#include "absl/status/statusor.h"

namespace creg {

// A view of vectors that lie back to back, in any type that an index can take. It owns nothing.
// The type need not be the index's own: rows are converted one at a time, as they are read.
class Vectors {
 public:
  Vectors() = default;
  explicit Vectors(std::span<const float> values) : Vectors(Type::kFloat32, values) {}
  explicit Vectors(std::span<const int8_t> values) : Vectors(Type::kInt8, values) {}
  explicit Vectors(std::span<const uint8_t> values) : Vectors(Type::kUint8, values) {}

  // Takes the bits of IEEE 754 half-precision numbers.
  static Vectors Float16(std::span<const uint16_t> values) { return {Type::kFloat16, values}; }

  // Takes eight dimensions to a byte, the first in its highest bit, as numpy.packbits gives them.
  // Each vector starts on a new byte.
  static Vectors PackedBits(std::span<const uint8_t> bytes) { return {Type::kBits, bytes}; }

  // The number of values, or for packed bits of bytes: in all, and in one vector.
  size_t size() const { return size_; }
  size_t SizeOfRow(size_t dimension) const {
    return type_ == Type::kBits ? (dimension + 7) / 8 : dimension;
  }

  // Returns a vector as floats. It is written to `buffer`, whose size is the dimension, unless it
  // consists of floats already.
  std::span<const float> Row(size_t row, std::span<float> buffer) const;

 private:
  enum class Type { kFloat32, kFloat16, kInt8, kUint8, kBits };

  template <typename T>
  Vectors(Type type, std::span<const T> values)
      : type_(type), data_(values.data()), size_(values.size()) {}

  Type type_ = Type::kFloat32;
  const void* data_ = nullptr;
  size_t size_ = 0;
};

// Some vectors to add, with an id for each. Without ids they are numbered from Index::next_id() on.
struct VectorBlock {
  Vectors vectors = {};
  std::span<const uint64_t> ids = {};
};

// Gives the next block of a stream, which must last until the next call. An empty block ends it.
using VectorSource = std::function<absl::StatusOr<VectorBlock>()>;

}  // namespace creg

#endif  // CREG_VECTORS_H_
