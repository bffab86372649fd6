#include "creg/metric.h"

#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"

namespace creg {

const char* MetricName(Metric metric) {
  switch (metric) {
    case Metric::kL2:
      return "l2";
    case Metric::kCosine:
      return "cosine";
    case Metric::kInnerProduct:
      return "ip";
    case Metric::kHamming:
      return "hamming";
    case Metric::kCustom:
      break;
  }
  return "custom";
}

absl::StatusOr<Metric> ParseMetric(std::string_view name) {
  const std::string given(name);
  const std::string word =
      absl::StrReplaceAll(absl::AsciiStrToLower(given), {{" ", ""}, {"_", ""}, {"-", ""}});
  if (word == "l2" || word == "euclidean" || word == "sqeuclidean") return Metric::kL2;
  if (word == "cosine" || word == "angular" || word == "cos") return Metric::kCosine;
  if (word == "ip" || word == "innerproduct" || word == "dot") return Metric::kInnerProduct;
  if (word == "hamming") return Metric::kHamming;
  return absl::InvalidArgumentError(
      absl::StrCat("the metric \"", given, "\" is not supported; use l2, cosine, ip or hamming"));
}

}  // namespace creg
