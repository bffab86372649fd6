#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "experiments/studies/entries.h"

namespace creg::experiments {
namespace {

void AddRefinementStages(const StudyInput& input, const AlgorithmConfig& model,
                         std::vector<Entry>& entries) {
  std::optional<AlgorithmConfig> previous;
  for (const double per_vertex : input.study.stages_per_vertex) {
    const int64_t iterations = std::llround(per_vertex * input.dataset.base_count);
    AlgorithmConfig stage = model;
    stage.name = absl::StrCat("Random + ", iterations);
    stage.build["start"] = "random";
    stage.build["refine_iterations"] = iterations;
    if (previous && previous->name == stage.name) continue;
    entries.push_back({stage, input.dataset, "edge_quality", previous});
    previous = stage;
  }
  for (const AlgorithmConfig& algorithm : input.config.algorithms) {
    if (algorithm.name == input.study.reference) {
      entries.push_back({algorithm, input.dataset, "edge_quality"});
    }
  }
}

}  // namespace

absl::StatusOr<std::vector<Entry>> AblationEntries(const StudyInput& input) {
  std::vector<Entry> entries;
  if (input.config.edge_quality) AddRefinementStages(input, *input.config.edge_quality, entries);
  // The reference by itself only serves the stages.
  const auto is_reference = [&](const auto& one) { return one.name == input.study.reference; };
  if (!input.config.edge_quality || !std::ranges::all_of(input.config.algorithms, is_reference)) {
    for (const AlgorithmConfig& algorithm : input.config.algorithms) {
      entries.push_back({algorithm, input.dataset, "components"});
    }
  }
  if (input.config.schemes) {
    for (const char* scheme : {"A", "B", "C", "D"}) {
      AlgorithmConfig algorithm = *input.config.schemes;
      algorithm.name = absl::StrCat("Scheme ", scheme);
      algorithm.build["scheme"] = scheme;
      entries.push_back({algorithm, input.dataset, "schemes"});
    }
  }
  return entries;
}

}  // namespace creg::experiments
