#include "experiments/data/formats/element_type.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <limits>

namespace creg::experiments {
namespace {

static_assert(std::endian::native == std::endian::little, "binary files are read in place");

struct Half {
  uint16_t bits;

  explicit operator double() const {
    const uint32_t magnitude = bits & 0x7fff;
    double value = 0;
    if (magnitude < 0x400) {
      value = magnitude * 0x1p-24;
    } else if (magnitude < 0x7c00) {
      value = std::bit_cast<float>(magnitude << 13) * 0x1p112;  // From bias 15 to bias 127.
    } else {
      value = magnitude == 0x7c00 ? std::numeric_limits<double>::infinity()
                                  : std::numeric_limits<double>::quiet_NaN();
    }
    return (bits & 0x8000) != 0 ? -value : value;
  }
};

template <typename T, bool kSwapBytes>
void Decode(const char* bytes, size_t count, double* out) {
  for (size_t i = 0; i < count; ++i) {
    T value;
    std::memcpy(&value, bytes + i * sizeof(T), sizeof(T));
    if constexpr (kSwapBytes) {
      char* const raw = reinterpret_cast<char*>(&value);
      std::reverse(raw, raw + sizeof(T));
    }
    out[i] = static_cast<double>(value);
  }
}

using Decoder = void (*)(const char*, size_t, double*);

// The decoder of the first of the types that has the right size.
template <typename T, typename... Others>
Decoder DecoderAmong(ElementType type) {
  if (type.bytes == sizeof(T)) return type.big_endian ? Decode<T, true> : Decode<T, false>;
  if constexpr (sizeof...(Others) > 0) return DecoderAmong<Others...>(type);
  return nullptr;
}

Decoder FindDecoder(ElementType type) {
  switch (type.kind) {
    case ElementType::Kind::kFloat:
      return DecoderAmong<Half, float, double, long double>(type);
    case ElementType::Kind::kSigned:
      return DecoderAmong<int8_t, int16_t, int32_t, int64_t>(type);
    case ElementType::Kind::kUnsigned:
      break;
  }
  return DecoderAmong<uint8_t, uint16_t, uint32_t, uint64_t>(type);
}

}  // namespace

std::string ElementName(ElementType type) {
  constexpr std::array kKinds = {"float", "int", "uint"};
  return kKinds[static_cast<size_t>(type.kind)] + std::to_string(type.bytes * 8);
}

bool IsDecodable(ElementType type) { return FindDecoder(type) != nullptr; }

void DecodeElements(ElementType type, const char* bytes, size_t count, double* out) {
  FindDecoder(type)(bytes, count, out);
}

}  // namespace creg::experiments
