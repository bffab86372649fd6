#include "creg/vectors.h"

#include <algorithm>

#include "creg/base/float16.h"

namespace creg {

std::span<const float> Vectors::Row(size_t row, std::span<float> buffer) const {
  const size_t dimension = buffer.size();
  const size_t first = row * SizeOfRow(dimension);
  switch (type_) {
    case Type::kFloat32:
      return {static_cast<const float*>(data_) + first, dimension};
    case Type::kFloat16: {
      const uint16_t* const halves = static_cast<const uint16_t*>(data_) + first;
      std::transform(halves, halves + dimension, buffer.begin(), FromFloat16);
      break;
    }
    case Type::kInt8:
      std::copy_n(static_cast<const int8_t*>(data_) + first, dimension, buffer.begin());
      break;
    case Type::kUint8:
      std::copy_n(static_cast<const uint8_t*>(data_) + first, dimension, buffer.begin());
      break;
    case Type::kBits: {
      const uint8_t* const bytes = static_cast<const uint8_t*>(data_) + first;
      for (size_t i = 0; i < dimension; ++i) {
        buffer[i] = static_cast<float>(bytes[i / 8] >> (7 - i % 8) & 1);
      }
      break;
    }
  }
  return buffer;
}

}  // namespace creg
