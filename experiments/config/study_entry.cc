#include "experiments/config/study_entry.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "experiments/config/algorithm_entry.h"
#include "experiments/config/dataset_entry.h"
#include "experiments/system/machine.h"
#include "experiments/system/spelling.h"

namespace creg::experiments {
namespace {

constexpr double kMaxK = 100000;
constexpr double kMaxClusters = 256;  // Each may need a mask of the whole base.
constexpr size_t kMaxShares = 32;

template <typename T>
void SortDistinct(std::vector<T>& values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

// An included file may serve several kinds of study; the study's own object may not.
void RefuseOtherStudiesKeys(const Node& own, const std::string& kind) {
  const std::map<std::string, std::string> owners = {
      {"variants", "exploration"}, {"explorations", "exploration"}, {"sizes", "scalability"},
      {"schemes", "ablation"},     {"edge_quality", "ablation"},    {"stages", "ablation"},
      {"slices", "streaming"},     {"turnovers", "streaming"},      {"budgets", "exploration"},
      {"drift", "streaming"},      {"shares", "filtered"},          {"filters", "filtered"},
      {"threads", "throughput"}};
  for (const auto& [key, owner] : owners) {
    if (const auto stray = own.Find(key); stray && owner != kind) {
      stray->Fail(absl::StrCat("only the study \"", owner, "\" takes this"));
    }
  }
  if (const auto stray = own.Find("clusters"); stray && kind != "filtered" && kind != "streaming") {
    stray->Fail("only the studies \"filtered\" and \"streaming\" take this");
  }
}

std::vector<Variant> ReadVariants(const Layers& layers, bool exploration) {
  std::vector<Variant> variants;
  const auto add = [&](Variant variant) {
    if (std::ranges::count(variants, variant) == 0) variants.push_back(variant);
  };
  const Task usual = exploration ? Task::kExplore : Task::kSearch;
  if (const std::optional<Node> list = layers.Find("k")) {
    for (const Node& k : list->OneOrMore()) add({static_cast<size_t>(k.Int(1, kMaxK)), usual});
  } else {
    add({exploration ? 1000u : 100u, usual});
  }
  const std::optional<Node> more = layers.Find("variants");
  if (!exploration || !more) return variants;
  const std::vector<std::string> tasks = {TaskName(Task::kSearch), TaskName(Task::kExplore),
                                          TaskName(Task::kExploreRandomSeed)};
  for (const Node& entry : more->OneOrMore()) {
    entry.AllowOnly({"k", "task"});
    Variant variant = variants.front();
    if (const auto k = entry.Find("k")) variant.k = k->Int(1, kMaxK);
    if (const auto task = entry.Find("task")) {
      variant.task =
          static_cast<Task>(std::ranges::find(tasks, task->Choice(tasks)) - tasks.begin());
    }
    add(variant);
  }
  return variants;
}

// Each k is raced without a filter, and then with every kind of filter at every share.
std::vector<Variant> WithFilters(const Layers& layers, const std::vector<Variant>& plain) {
  std::vector<double> shares = {0.001, 0.01, 0.03, 0.1, 0.5};
  if (const auto list = layers.Find("shares")) {
    shares.clear();
    for (const Node& share : list->OneOrMore()) shares.push_back(share.Real(1e-6, 1));
    SortDistinct(shares);
    if (shares.size() > kMaxShares) list->Fail(absl::StrCat("may have at most ", kMaxShares));
  }
  std::vector<std::string> kinds = {kRandomFilter, kOtherClustersFilter};
  if (const auto list = layers.Find("filters")) {
    const std::vector<std::string> known = std::exchange(kinds, {});
    for (const Node& entry : list->OneOrMore()) {
      const std::string kind = entry.Choice(known);
      if (std::ranges::count(kinds, kind) == 0) kinds.push_back(kind);
    }
  }
  std::vector<Variant> variants;
  for (const Variant& variant : plain) {
    variants.push_back(variant);
    for (const std::string& kind : kinds) {
      for (const double share : shares)
        variants.push_back({variant.k, variant.task, {kind, share}});
    }
  }
  return variants;
}

TimingConfig ReadTiming(const Layers& layers) {
  TimingConfig timing;
  if (const auto node = layers.Find("rounds")) {
    timing.rounds = node->Int(1, kMaxRounds);
    timing.precision.reset();
  }
  if (const auto node = layers.Find("precision")) timing.precision = node->Real(1e-6, 0.5);
  if (const auto node = layers.Find("time_limit_seconds")) {
    timing.time_limit_seconds = node->Real(0.01, 1e6);
  }
  if (const auto node = layers.Find("turn_seconds")) timing.turn_seconds = node->Real(1e-4, 1e3);
  if (const auto node = layers.Find("warm_up_seconds"))
    timing.warm_up_seconds = node->Real(1e-3, 1e3);
  return timing;
}

void ReadMeasuring(const Layers& layers, StudyConfig& study) {
  if (const auto node = layers.Find("seed")) study.seed = node->Int(0, 0x1p53);
  study.timing = ReadTiming(layers);
  if (const auto node = layers.Find("build_repeats")) study.build_repeats = node->Int(1, 100);
  if (const auto node = layers.Find("seconds_per_point")) {
    study.seconds_per_point = node->Real(0.01, 1e6);
  }
  if (const auto node = layers.Find("timeout_seconds")) {
    study.limits.timeout_seconds = node->Real(0.1, 1e8);
  }
  if (const auto node = layers.Find("job_timeout_seconds")) {
    study.limits.job_seconds = node->Real(0.1, 1e8);
  }
  if (const auto node = layers.Find("memory_limit_mb")) {
    study.limits.memory_bytes = node->Int(1, 1e9) * 1000000;
  }
  if (study.kind == "exploration") study.lowest_recall = 0;
  if (const auto node = layers.Find("recall_range")) {
    const std::vector<Node> ends = node->OneOrMore();
    study.lowest_recall = ends.front().Real(0, 1);
    study.highest_recall = ends.back().Real(0, 1);
    if (ends.size() != 2 || study.lowest_recall >= study.highest_recall) {
      node->Fail("must be two rising numbers, such as [0.95, 1]");
    }
  }
}

std::optional<AlgorithmConfig> ReadVariedAlgorithm(const Layers& layers, const char* key,
                                                   const DatasetConfig& dataset) {
  const std::optional<Node> entry = layers.Find(key);
  if (!entry) return std::nullopt;
  const std::vector<AlgorithmConfig> builds =
      ReadAlgorithm(*entry, layers.Below("definitions"), dataset);
  if (builds[0].type->name != "creg") entry->Fail("must be an algorithm of the type \"creg\"");
  if (builds.size() > 1) entry->Fail("cannot have a grid, since the study varies it");
  return builds[0];
}

void ReadChurn(const Layers& layers, StudyConfig& study) {
  if (const auto node = layers.Find("slices")) study.slices = node->Int(2, 1000);
  if (const auto node = layers.Find("drift")) study.drift = node->Flag();
  if (const auto node = layers.Find("turnovers")) {
    study.turnovers = node->Int(2, 100);
    if (study.turnovers % 2 != 0) {
      node->Fail("must be even, so that an index ends with the vectors that it began with");
    }
  }
}

size_t ReadThreads(const Layers& layers) {
  const std::optional<Node> node = layers.Find("threads");
  if (node && !node->json().is_string()) return node->Int(1, kMaxThreads);
  if (node) node->Choice({"all"});
  return std::min(UsableCores(), kMaxThreads);
}

std::string TypesThat(bool TypeInfo::*ability) {
  std::vector<std::string> able;
  for (const TypeInfo& type : AvailableTypes()) {
    if (type.*ability) able.push_back(type.name);
  }
  return absl::StrJoin(able, ", ");
}

void CheckCanFilter(const Node& entry, const AlgorithmConfig& algorithm) {
  const TypeInfo& type = *algorithm.type;
  if (!type.filters) {
    entry.Fail(absl::StrCat("the type \"", type.name,
                            "\" cannot filter here; a filtered study takes ",
                            TypesThat(&TypeInfo::filters)));
  }
  if (type.compiled != nullptr &&
      !type.compiled->filters(ToParameters(algorithm.build, type.build))) {
    entry.Fail(absl::StrCat("the type \"", type.name, "\" cannot filter with the build ",
                            ToText(algorithm.build)));
  }
}

void CheckCanChurn(const Node& entry, const AlgorithmConfig& algorithm) {
  if (algorithm.name.ends_with(kChurnedSuffix)) {
    entry.Fail(absl::StrCat("names that end in \"", kChurnedSuffix, "\" are the study's own"));
  }
  if (algorithm.type->replaces) return;
  entry.Fail(absl::StrCat("the type \"", algorithm.type->name,
                          "\" cannot remove vectors here; a streaming study takes ",
                          TypesThat(&TypeInfo::replaces)));
}

void ReadAlgorithms(const Layers& layers, const std::string& kind, DatasetConfig& dataset) {
  if (kind == "ablation") {
    dataset.schemes = ReadVariedAlgorithm(layers, "schemes", dataset);
    dataset.edge_quality = ReadVariedAlgorithm(layers, "edge_quality", dataset);
    if ((dataset.schemes || dataset.edge_quality) && !layers.Find("algorithms")) return;
  }
  for (const Node& entry : layers.Require("algorithms").OneOrMore()) {
    const std::vector<AlgorithmConfig> builds =
        ReadAlgorithm(entry, layers.Below("definitions"), dataset);
    const std::string& name = builds[0].name;
    if (std::ranges::count(dataset.algorithms, name, &AlgorithmConfig::name) > 0) {
      entry.Fail(absl::StrCat("the name \"", name, "\" is taken; give it a \"name\""));
    }
    if (kind == "streaming") CheckCanChurn(entry, builds[0]);
    if (kind == "filtered") {
      for (const AlgorithmConfig& build : builds) CheckCanFilter(entry, build);
    }
    dataset.algorithms.insert(dataset.algorithms.end(), builds.begin(), builds.end());
    if (dataset.algorithms.size() > PlanSize::kMaxBuildsInRace) return;  // The caller refuses it.
  }
}

size_t BuildsOf(const StudyConfig& study, const DatasetConfig& dataset) {
  const size_t sizes = study.sizes.empty() ? kDefaultSizes : study.sizes.size();
  const size_t each = study.kind == "scalability" ? sizes : study.kind == "streaming" ? 2 : 1;
  return each * dataset.algorithms.size() +
         (dataset.edge_quality ? study.stages_per_vertex.size() : 0);
}

// Definitions serve many studies, but a name in the study's own list can only be a slip.
void RefuseUnknownOverrides(const Node& algorithms, const StudyConfig& study) {
  std::vector<std::string> known = CatalogDatasets();
  for (const DatasetConfig& dataset : study.datasets) known.push_back(dataset.name);
  SortDistinct(known);
  for (const Node& entry : algorithms.OneOrMore()) {
    if (entry.json().is_string()) continue;
    if (const auto overrides = entry.Find("per_dataset")) overrides->AllowOnly(known);
  }
}

std::string ReadReference(const Layers& layers, const std::vector<AlgorithmConfig>& algorithms) {
  std::vector<std::string> names;
  std::string first_hnsw;
  for (const AlgorithmConfig& algorithm : algorithms) {
    names.push_back(algorithm.name);
    if (first_hnsw.empty() && algorithm.type->name == "hnswlib") first_hnsw = algorithm.name;
  }
  const std::optional<Node> given = layers.Find("reference");
  if (!given) return first_hnsw;
  if (std::ranges::count(names, given->Text()) == 0) {
    given->Fail("is not among the algorithms; " + Suggest(given->Text(), names));
  }
  return given->Text();
}

}  // namespace

const char* TaskName(Task task) {
  return task == Task::kSearch    ? "search"
         : task == Task::kExplore ? "explore"
                                  : "explore_random_seed";
}

const std::vector<std::string>& StudyKeys() {
  static const std::vector<std::string> keys = {"study",
                                                "name",
                                                "title",
                                                "datasets",
                                                "algorithms",
                                                "definitions",
                                                "k",
                                                "seed",
                                                "rounds",
                                                "precision",
                                                "time_limit_seconds",
                                                "turn_seconds",
                                                "warm_up_seconds",
                                                "build_repeats",
                                                "recall_range",
                                                "reference",
                                                "query_count",
                                                "seconds_per_point",
                                                "timeout_seconds",
                                                "job_timeout_seconds",
                                                "memory_limit_mb",
                                                "variants",
                                                "explorations",
                                                "budgets",
                                                "sizes",
                                                "schemes",
                                                "edge_quality",
                                                "stages",
                                                "slices",
                                                "turnovers",
                                                "drift",
                                                "clusters",
                                                "shares",
                                                "filters",
                                                "threads"};
  return keys;
}

StudyConfig ReadStudy(const Layers& layers, PlanSize& plan_size) {
  StudyConfig study;
  study.kind = layers.Require("study").Choice(
      {"anns", "exploration", "ablation", "scalability", "streaming", "filtered", "throughput"});
  RefuseOtherStudiesKeys(layers.nodes.front(), study.kind);
  if (const auto node = layers.Find("name")) study.name = node->Text();
  if (const auto node = layers.Find("title")) study.title = node->Text();
  study.variants = ReadVariants(layers, study.kind == "exploration");
  if (study.kind == "filtered") study.variants = WithFilters(layers, study.variants);
  ReadMeasuring(layers, study);
  ReadChurn(layers, study);
  if (study.kind == "throughput") study.batch_threads = ReadThreads(layers);
  if (const auto node = layers.Find("clusters")) study.clusters = node->Int(2, kMaxClusters);

  if (const auto node = layers.Find("explorations")) study.explorations = node->Int(1, 1e7);
  if (const auto list = layers.Find("budgets")) {
    for (const Node& budget : list->OneOrMore()) study.budgets.push_back(budget.Int(1, 1e9));
    SortDistinct(study.budgets);
  }
  if (const auto list = layers.Find("sizes")) {
    for (const Node& size : list->OneOrMore()) study.sizes.push_back(size.Int(2, kMaxSize));
    SortDistinct(study.sizes);
  }
  study.stages_per_vertex = {0, 0.25, 0.5, 1, 2};
  if (const auto list = layers.Find("stages")) {
    study.stages_per_vertex.clear();
    for (const Node& stage : list->OneOrMore())
      study.stages_per_vertex.push_back(stage.Real(0, 1e3));
    SortDistinct(study.stages_per_vertex);
  }

  for (const Node& entry : layers.Require("datasets").OneOrMore()) {
    DatasetConfig dataset = ReadDataset(entry);
    if (std::ranges::count(study.datasets, dataset.name, &DatasetConfig::name) > 0) {
      entry.Fail(absl::StrCat("the name \"", dataset.name, "\" is taken; give it a \"name\""));
    }
    dataset.source.seed = study.seed;
    if (const auto node = layers.Find("query_count"); node && dataset.source.query_count == 0) {
      dataset.source.query_count = node->Int(0, kMaxSize);
    }
    ReadAlgorithms(layers, study.kind, dataset);
    const absl::Status fits = plan_size.Add(BuildsOf(study, dataset), study.variants.size());
    if (!fits.ok()) entry.Fail(std::string(fits.message()));
    study.datasets.push_back(std::move(dataset));
  }
  if (const auto algorithms = layers.Find("algorithms")) RefuseUnknownOverrides(*algorithms, study);
  study.reference = ReadReference(layers, study.datasets.front().algorithms);
  return study;
}

}  // namespace creg::experiments
