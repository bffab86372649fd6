#include "creg/vector_store/row_format.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "creg/base/arithmetic.h"
#include "creg/base/float16.h"
#include "creg/base/pages.h"

namespace creg {
namespace {

size_t BitsPerComponent(Encoding encoding) {
  if (encoding == Encoding::kBits) return 1;
  if (encoding == Encoding::kFloat16) return 16;
  return IsBytes(encoding) ? 8 : 32;
}

// A row is padded to what its kernel takes in one step.
size_t ComponentsPerStep(Encoding encoding) {
  return encoding == Encoding::kBits || IsBytes(encoding) ? 64 : kFloatsPerLine;
}

float FromHalves(uint16_t upper, int16_t lower) {
  return std::bit_cast<float>((uint32_t{upper} << 16) + static_cast<uint32_t>(lower));
}

float EncodeHalves(std::span<const float> values, uint16_t* upper, uint16_t* lower) {
  for (size_t i = 0; i < values.size(); ++i) {
    const auto bits = std::bit_cast<uint32_t>(values[i]);
    upper[i] = (bits + 0x8000) >> 16;
    lower[i] = bits;
  }
  return static_cast<float>(std::sqrt(SumOver<double>(values.size(), [&](size_t i) {
    const double lacking = values[i] - FromHalves(upper[i], 0);
    return lacking * lacking;
  })));
}

}  // namespace

const char* EncodingName(Encoding encoding) {
  constexpr const char* kNames[] = {"float32", "halves", "uint8", "int8", "float16", "bits"};
  return kNames[static_cast<int>(encoding)];
}

// The loops count, because an early return would keep them from being vectorised.
bool Holds(Encoding encoding, std::span<const float> values) {
  uint32_t lost = 0;
  if (IsBytes(encoding)) {
    const int32_t offset = encoding == Encoding::kInt8 ? 128 : 0;
    for (const float value : values) {
      const auto byte = static_cast<uint8_t>(static_cast<uint32_t>(NearestInteger(value)) + offset);
      lost |= static_cast<float>(byte - offset) != value;
    }
  } else if (encoding == Encoding::kFloat16) {
    for (const float value : values) lost |= std::abs(value) > kMaxFloat16;
  } else if (encoding == Encoding::kBits) {
    for (const float value : values) lost |= value * (1 - value) != 0;
  }
  return lost == 0;
}

RowFormat::RowFormat(size_t dimension, Encoding encoding)
    : dimension_(dimension),
      encoding_(encoding),
      stride_(RoundUp(dimension, ComponentsPerStep(encoding)) * BitsPerComponent(encoding) / 8),
      width_(stride_ * 8 / BitsPerComponent(encoding)) {}

float RowFormat::Encode(const float* values, std::byte* row) const {
  const size_t count = dimension_;
  auto* const words = reinterpret_cast<uint16_t*>(row);
  std::memset(row, 0, stride_);
  switch (encoding_) {
    case Encoding::kFloat:
      std::memcpy(row, values, count * sizeof(float));
      break;
    case Encoding::kHalves:
      return EncodeHalves({values, count}, words, words + width_);
    case Encoding::kUint8:
    case Encoding::kInt8:
      for (size_t i = 0; i < count; ++i) row[i] = static_cast<std::byte>(NearestInteger(values[i]));
      break;
    case Encoding::kFloat16:
      for (size_t i = 0; i < count; ++i) words[i] = ToFloat16(values[i]);
      break;
    case Encoding::kBits:
      for (size_t i = 0; i < count; ++i) {
        row[i / 8] |= static_cast<std::byte>((values[i] != 0) << (7 - i % 8));
      }
      break;
  }
  return 0;
}

void RowFormat::Decode(const std::byte* row, float* values) const {
  const size_t count = dimension_;
  const auto* const words = reinterpret_cast<const uint16_t*>(row);
  switch (encoding_) {
    case Encoding::kFloat:
      std::memcpy(values, row, count * sizeof(float));
      break;
    case Encoding::kHalves: {
      const auto* const lower = reinterpret_cast<const int16_t*>(words + width_);
      for (size_t i = 0; i < count; ++i) values[i] = FromHalves(words[i], lower[i]);
      break;
    }
    case Encoding::kUint8:
      std::copy_n(reinterpret_cast<const uint8_t*>(row), count, values);
      break;
    case Encoding::kInt8:
      std::copy_n(reinterpret_cast<const int8_t*>(row), count, values);
      break;
    case Encoding::kFloat16:
      for (size_t i = 0; i < count; ++i) values[i] = FromFloat16(words[i]);
      break;
    case Encoding::kBits:
      for (size_t i = 0; i < count; ++i) {
        values[i] = static_cast<float>(std::to_integer<int>(row[i / 8]) >> (7 - i % 8) & 1);
      }
      break;
  }
}

}  // namespace creg
