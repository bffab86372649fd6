#include "experiments/data/formats/row_encoder.h"

#include <charconv>
#include <cstdint>
#include <cstring>
#include <limits>
#include <string_view>

#include "absl/strings/str_format.h"
#include "experiments/data/formats/errors.h"
#include "experiments/data/formats/npy_header.h"

namespace creg::experiments {
namespace {

using Family = FileFormat::Family;
using Kind = ElementType::Kind;

ElementType ChooseType(const FileFormat& format, ElementType source) {
  if (format.family == Family::kTexmex || format.family == Family::kBigAnn) {
    return format.element_type;
  }
  if (source.kind == Kind::kFloat) return source.bytes > 4 ? kFloat64 : kFloat32;
  if (format.family == Family::kHdf5) return kFloat32;
  if (source.bytes == 1) return source.kind == Kind::kSigned ? kInt8 : kUint8;
  return source.bytes < 4 || (source.bytes == 4 && source.kind == Kind::kSigned) ? kInt32 : kInt64;
}

template <typename T>
const double* Append(std::span<const double> row, bool may_round, std::string& out) {
  out.resize(out.size() + row.size() * sizeof(T));
  char* bytes = &out[out.size() - row.size() * sizeof(T)];
  for (const double& value : row) {
    if (value < static_cast<double>(std::numeric_limits<T>::lowest()) ||
        value > static_cast<double>(std::numeric_limits<T>::max())) {
      return &value;
    }
    const auto narrow = static_cast<T>(value);
    if (!may_round && static_cast<double>(narrow) != value) return &value;
    std::memcpy(bytes, &narrow, sizeof(T));
    bytes += sizeof(T);
  }
  return nullptr;
}

std::string Uint32Bytes(size_t value) {
  const auto narrow = static_cast<uint32_t>(value);
  return {reinterpret_cast<const char*>(&narrow), sizeof(narrow)};
}

}  // namespace

RowEncoder::RowEncoder(const FileFormat& format, const MatrixReader& source)
    : format_(format), source_(source), type_(ChooseType(format, source.element_type())) {}

std::string RowEncoder::Header() const {
  if (format_.family == Family::kNpy) return NpyHeader(type_, source_.rows(), source_.columns());
  if (format_.family != Family::kBigAnn) return "";
  return Uint32Bytes(source_.rows()) + Uint32Bytes(source_.columns());
}

absl::Status RowEncoder::Encode(std::span<const double> values, std::string& out) {
  for (; !values.empty(); values = values.subspan(source_.columns()), ++next_row_) {
    const std::span<const double> row = values.first(source_.columns());
    if (format_.family == Family::kTexmex) out += Uint32Bytes(row.size());
    if (format_.family == Family::kText) {
      AppendText(row, out);
    } else if (const double* misfit = AppendBinary(row, out)) {
      return BadInput(source_.name(), "row ", next_row_, " holds ",
                      absl::StrFormat("%.16g", *misfit), ", which .", format_.name,
                      " cannot hold exactly as ", ElementName(type_));
    }
  }
  return absl::OkStatus();
}

const double* RowEncoder::AppendBinary(std::span<const double> row, std::string& out) const {
  if (type_ == kFloat32)
    return Append<float>(row, source_.element_type().kind == Kind::kFloat, out);
  if (type_ == kFloat64) return Append<double>(row, false, out);
  if (type_ == kUint8) return Append<uint8_t>(row, false, out);
  if (type_ == kInt8) return Append<int8_t>(row, false, out);
  if (type_ == kInt32) return Append<int32_t>(row, false, out);
  return Append<int64_t>(row, false, out);
}

// The fewest digits that read back as the same number.
void RowEncoder::AppendText(std::span<const double> row, std::string& out) const {
  const std::string_view name = format_.name;
  const char delimiter = name == "csv" ? ',' : name == "tsv" ? '\t' : ' ';
  for (const double value : row) {
    char digits[32];
    char* const limit = std::end(digits);
    const char* const end =
        type_ == kFloat32   ? std::to_chars(digits, limit, static_cast<float>(value)).ptr
        : type_ == kFloat64 ? std::to_chars(digits, limit, value).ptr
                            : std::to_chars(digits, limit, static_cast<int64_t>(value)).ptr;
    const std::string_view number(digits, end - digits);
    out += number;
    // With a point, a first row or column of 0, 1, 2 cannot be taken for names or ids.
    if (type_.kind == Kind::kFloat && number.find_first_of(".e") == std::string_view::npos) {
      out += ".0";
    }
    out += delimiter;
  }
  out.back() = '\n';
}

}  // namespace creg::experiments
