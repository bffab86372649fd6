#include "experiments/config/overrides.h"

#include <algorithm>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "experiments/system/spelling.h"

namespace creg::experiments {
namespace {

using Names = std::set<std::string>;

struct Choice {
  Names datasets;
  Names algorithms;

  bool Skips(const AlgorithmConfig& algorithm) const {
    return !algorithms.empty() && !algorithms.contains(algorithm.name) &&
           !algorithms.contains(algorithm.type->name);
  }
};

Choice Everything(const Config& config) {
  Choice all;
  const auto add = [&](const AlgorithmConfig& algorithm) {
    all.algorithms.insert({algorithm.name, algorithm.type->name});
  };
  for (const StudyConfig& study : config.studies) {
    for (const DatasetConfig& dataset : study.datasets) {
      all.datasets.insert(dataset.name);
      std::ranges::for_each(dataset.algorithms, add);
      if (dataset.schemes) add(*dataset.schemes);
      if (dataset.edge_quality) add(*dataset.edge_quality);
    }
  }
  return all;
}

absl::StatusOr<Choice> Choose(const std::vector<std::string>& words, const Choice& all) {
  Choice choice;
  const auto take = [&](const std::string& name) {
    if (all.datasets.contains(name)) choice.datasets.insert(name);
    if (all.algorithms.contains(name)) choice.algorithms.insert(name);
    return all.datasets.contains(name) || all.algorithms.contains(name);
  };
  for (const std::string& word : words) {
    if (take(word)) continue;
    for (const absl::string_view part : absl::StrSplit(word, ',')) {
      const std::string name(absl::StripAsciiWhitespace(part));
      if (take(name)) continue;
      std::vector<std::string> known(all.datasets.begin(), all.datasets.end());
      known.insert(known.end(), all.algorithms.begin(), all.algorithms.end());
      return absl::InvalidArgumentError(absl::StrCat(
          "--only: the config has no dataset or algorithm \"", name, "\"; ", Suggest(name, known)));
    }
  }
  return choice;
}

void Narrow(const Choice& choice, StudyConfig& study) {
  for (DatasetConfig& dataset : study.datasets) {
    for (AlgorithmConfig& algorithm : dataset.algorithms)
      algorithm.chosen = !choice.Skips(algorithm);
    if (dataset.schemes && choice.Skips(*dataset.schemes)) dataset.schemes.reset();
    if (dataset.edge_quality && choice.Skips(*dataset.edge_quality)) dataset.edge_quality.reset();
  }
  std::erase_if(study.datasets, [&](const DatasetConfig& dataset) {
    const bool has_algorithm = std::ranges::any_of(dataset.algorithms, &AlgorithmConfig::chosen);
    return (!choice.datasets.empty() && !choice.datasets.contains(dataset.name)) ||
           (!has_algorithm && !dataset.schemes && !dataset.edge_quality);
  });
}

}  // namespace

absl::Status KeepOnly(const std::vector<std::string>& words, Config& config) {
  const absl::StatusOr<Choice> choice = Choose(words, Everything(config));
  if (!choice.ok()) return choice.status();
  for (StudyConfig& study : config.studies) Narrow(*choice, study);
  std::erase_if(config.studies, [](const StudyConfig& study) { return study.datasets.empty(); });
  if (!config.studies.empty()) return absl::OkStatus();
  return absl::InvalidArgumentError("--only: no study runs those algorithms on those datasets");
}

void AddTwins(const std::string& worker, Config& config) {
  for (StudyConfig& study : config.studies) {
    for (DatasetConfig& dataset : study.datasets) {
      std::vector<AlgorithmConfig> both;
      for (AlgorithmConfig& algorithm : dataset.algorithms) {
        both.push_back(algorithm);
        if (algorithm.type->compiled == nullptr) continue;
        both.back().baseline = algorithm.name += kTwinSuffix;
        algorithm.other_worker = worker;
        both.push_back(algorithm);
      }
      dataset.algorithms = std::move(both);
    }
  }
}

absl::Status KeepPair(const std::string& baseline, const std::string& candidate, Config& config) {
  if (baseline == candidate) {
    return absl::InvalidArgumentError("--baseline and --candidate must name two algorithms");
  }
  Names known;
  for (StudyConfig& study : config.studies) {
    study.reference = baseline;
    for (DatasetConfig& dataset : study.datasets) {
      for (AlgorithmConfig& algorithm : dataset.algorithms) {
        known.insert(algorithm.name);
        if (algorithm.name == candidate) algorithm.baseline = baseline;
      }
      std::erase_if(dataset.algorithms, [&](const AlgorithmConfig& algorithm) {
        return algorithm.name != baseline && algorithm.name != candidate;
      });
      dataset.schemes = dataset.edge_quality = std::nullopt;
    }
  }
  for (const auto& [flag, name] : {std::pair("baseline", baseline), {"candidate", candidate}}) {
    if (known.contains(name)) continue;
    return absl::InvalidArgumentError(absl::StrCat("--", flag, ": the config has no algorithm \"",
                                                   name, "\"; ",
                                                   Suggest(name, {known.begin(), known.end()})));
  }
  std::erase_if(config.studies, [](const StudyConfig& study) {
    const std::vector<AlgorithmConfig>& kept = study.datasets[0].algorithms;
    return kept.empty() || kept.front().name == kept.back().name;
  });
  if (!config.studies.empty()) return absl::OkStatus();
  return absl::InvalidArgumentError(
      "no study of the config has both the baseline and the candidate");
}

void TimeForGate(double tolerance, Config& config) {
  constexpr double kFinestPrecision = 0.005;
  config.claims = Json::array();
  for (StudyConfig& study : config.studies) {
    TimingConfig& timing = study.timing;
    timing.gate_threshold = 1 - tolerance;
    // At half the tolerance, an unchanged candidate is four standard errors from an alarm.
    timing.precision = std::min(timing.precision.value_or(kDefaultPrecision),
                                std::max(tolerance / 2, kFinestPrecision));
  }
}

}  // namespace creg::experiments
