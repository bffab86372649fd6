#ifndef EXPERIMENTS_DATA_FORMATS_ELEMENT_TYPE_H_
#define EXPERIMENTS_DATA_FORMATS_ELEMENT_TYPE_H_

#include <cstddef>
#include <string>

namespace creg::experiments {

// How a file stores one number.
struct ElementType {
  enum class Kind { kFloat, kSigned, kUnsigned };

  Kind kind = Kind::kFloat;
  size_t bytes = 4;
  bool big_endian = false;

  bool operator==(const ElementType&) const = default;
};

inline constexpr ElementType kFloat32{ElementType::Kind::kFloat, 4};
inline constexpr ElementType kFloat64{ElementType::Kind::kFloat, 8};
inline constexpr ElementType kInt8{ElementType::Kind::kSigned, 1};
inline constexpr ElementType kUint8{ElementType::Kind::kUnsigned, 1};
inline constexpr ElementType kInt32{ElementType::Kind::kSigned, 4};
inline constexpr ElementType kInt64{ElementType::Kind::kSigned, 8};

// NumPy's name: "float32", "uint8".
std::string ElementName(ElementType type);

bool IsDecodable(ElementType type);

// Converts `count` packed elements, which need not be aligned.
void DecodeElements(ElementType type, const char* bytes, size_t count, double* out);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_ELEMENT_TYPE_H_
