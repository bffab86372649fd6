#include <cmath>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "experiments/studies/entries.h"

namespace creg::experiments {
namespace {

std::vector<size_t> Halvings(size_t size) {
  std::vector<size_t> sizes;
  for (size_t i = 0; i < kDefaultSizes && size > 0; ++i, size /= 2)
    sizes.insert(sizes.begin(), size);
  return sizes;
}

}  // namespace

absl::StatusOr<std::vector<Entry>> ScalabilityEntries(const StudyInput& input) {
  const size_t whole = input.dataset.base_count;
  std::vector<Entry> entries;
  for (const size_t size : input.study.sizes.empty() ? Halvings(whole) : input.study.sizes) {
    if (size > whole) {
      return absl::InvalidArgumentError(
          absl::StrCat("\"sizes\" asks for ", size, " vectors, and the dataset has ", whole));
    }
    CREG_ASSIGN_OR_RETURN(const Dataset subset, input.draw(size));
    for (AlgorithmConfig algorithm : input.config.algorithms) {
      // The same refinement per vertex, or the small graphs would be the better ones.
      if (algorithm.build.contains("refine_iterations") && !algorithm.type->runs_user_code) {
        Json& iterations = algorithm.build["refine_iterations"];
        iterations = std::llround(iterations.get<double>() * size / whole);
      }
      entries.push_back({algorithm, subset});
    }
  }
  return entries;
}

}  // namespace creg::experiments
