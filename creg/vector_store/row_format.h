#ifndef CREG_VECTOR_STORE_ROW_FORMAT_H_
#define CREG_VECTOR_STORE_ROW_FORMAT_H_

#include <cstddef>
#include <span>

#include "creg/kernels/row_kernels.h"

namespace creg {

inline bool IsBytes(Encoding encoding) {
  return encoding == Encoding::kUint8 || encoding == Encoding::kInt8;
}

inline bool IsFloat32(Encoding encoding) {
  return encoding == Encoding::kFloat || encoding == Encoding::kHalves;
}

// "float32", "halves", "uint8", "int8", "float16" or "bits". Index files store these names.
const char* EncodingName(Encoding encoding);

// Whether the encoding can store all of `values`, which are finite. Only float16 may round them.
bool Holds(Encoding encoding, std::span<const float> values);

// How one vector lies in one row of bytes. The padding of a row is zero.
class RowFormat {
 public:
  RowFormat(size_t dimension, Encoding encoding);

  // The encoding must hold the values. For halves, this returns how far the vector lies from its
  // upper halves; otherwise it returns 0.
  float Encode(const float* values, std::byte* row) const;
  void Decode(const std::byte* row, float* values) const;

  // Rows of this format at `data`, as the kernels take them.
  Table TableAt(const std::byte* data) const { return {data, stride_, width_}; }

  size_t dimension() const { return dimension_; }
  Encoding encoding() const { return encoding_; }
  size_t stride() const { return stride_; }

 private:
  size_t dimension_;
  Encoding encoding_;
  size_t stride_;  // In bytes.
  size_t width_;   // In components, the padding included.
};

}  // namespace creg

#endif  // CREG_VECTOR_STORE_ROW_FORMAT_H_
