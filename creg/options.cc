#include "creg/options.h"

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"

namespace creg {
namespace {

constexpr double kMaxCandidates = 100000;
constexpr double kMaxEps = 100;
constexpr double kMaxRounds = 1000;

absl::Status CheckRange(const char* name, double value, double low, double high) {
  if (value >= low && value <= high) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(name, " must be from ", low, " to ", high, ", not ", value));
}

}  // namespace

absl::Status Validate(const IndexOptions& options) {
  CREG_RETURN_IF_ERROR(CheckRange("dimension", options.dimension, 1, kMaxDimension));
  CREG_RETURN_IF_ERROR(CheckRange("metric", static_cast<int>(options.metric), 0, 3));
  if ((options.metric == Metric::kCustom) != static_cast<bool>(options.distance)) {
    return absl::InvalidArgumentError(
        "the custom metric needs a distance function, and no other metric takes one");
  }
  CREG_RETURN_IF_ERROR(CheckRange("degree", options.degree, 4, kMaxDegree));
  if (options.degree % 2 != 0) {
    return absl::InvalidArgumentError(
        absl::StrCat("degree must be even, not ", options.degree, "; try ", options.degree + 1));
  }
  CREG_RETURN_IF_ERROR(CheckRange("scheme", static_cast<int>(options.scheme), 0, 3));
  if (options.extend_k != 0) {
    CREG_RETURN_IF_ERROR(CheckRange("extend_k", options.extend_k, options.degree, kMaxCandidates));
  }
  CREG_RETURN_IF_ERROR(CheckRange("extend_eps", options.extend_eps, -0.5, kMaxEps));
  CREG_RETURN_IF_ERROR(CheckRange("optimize_k", options.optimize_k, 0, kMaxCandidates));
  CREG_RETURN_IF_ERROR(CheckRange("optimize_eps", options.optimize_eps, -0.5, kMaxEps));
  CREG_RETURN_IF_ERROR(CheckRange("optimize_rounds", options.optimize_rounds, 1, kMaxRounds));
  CREG_RETURN_IF_ERROR(CheckRange("codes", static_cast<int>(options.codes), 0, 1));
  return CheckRange("entry_vertices", options.entry_vertices, 1, kMaxCandidates);
}

}  // namespace creg
