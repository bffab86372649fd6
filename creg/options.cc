#include "creg/options.h"

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "creg/option_table.h"

namespace creg {
namespace {

absl::Status CheckVectorOptions(const IndexOptions& options) {
  const bool custom = options.metric == Metric::kCustom;
  const bool hamming = options.metric == Metric::kHamming;
  const bool bytes = options.dtype == DataType::kInt8 || options.dtype == DataType::kUint8;
  if (custom != static_cast<bool>(options.distance)) {
    return absl::InvalidArgumentError(
        "the custom metric needs a distance function, and no other metric takes one");
  }
  if (custom && options.dtype != DataType::kFloat32) {
    return absl::InvalidArgumentError("dtype must be float32 under the custom metric");
  }
  if (hamming && options.dtype != DataType::kFloat32 && options.dtype != DataType::kUint8) {
    return absl::InvalidArgumentError("dtype does not apply to hamming, which stores packed bits");
  }
  if ((custom || hamming || bytes) && options.codes != Codes::kNone &&
      options.codes != Codes::kAuto) {
    return absl::InvalidArgumentError(
        "codes of 8 or 4 bits need float32 or float16 vectors, under l2, cosine or ip");
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status Validate(const IndexOptions& options) {
  IndexOptions checked;
  for (const OptionField& field : OptionTable()) {
    CREG_RETURN_IF_ERROR(field.Set(field.Get(options), checked));
  }
  if (options.degree % 2 != 0) {
    return absl::InvalidArgumentError(
        absl::StrCat("degree must be even, not ", options.degree, "; try ", options.degree + 1));
  }
  if (options.extend_k != 0 && options.extend_k < options.degree) {
    return absl::InvalidArgumentError(absl::StrCat("extend_k must be 0 or at least the degree, ",
                                                   options.degree, ", not ", options.extend_k));
  }
  return CheckVectorOptions(options);
}

}  // namespace creg
