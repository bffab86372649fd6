// crEG itself, as one algorithm among the others.

#include <algorithm>
#include <memory>
#include <numeric>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "baselines/algorithm.h"
#include "baselines/filterer.h"
#include "baselines/replacer.h"
#include "creg/base/status_macros.h"
#include "creg/index.h"
#include "creg/option_table.h"

namespace creg::baselines {
namespace {

constexpr size_t kRowsPerBlock = 256;

// These options come with the Problem, and all others are build parameters.
bool IsParameter(const OptionField& field) {
  const std::string_view name = field.name;
  return name != "dimension" && name != "metric" && name != "seed";
}

std::vector<Parameter> BuildParameters() {
  std::vector<Parameter> parameters;
  const auto as_value = []<typename T>(const T& value) -> Value {
    return std::conditional_t<std::is_same_v<T, uint64_t>, int64_t, T>(value);
  };
  for (const OptionField& field : OptionTable()) {
    if (!IsParameter(field)) continue;
    parameters.push_back({field.name, std::visit(as_value, field.Get({})), field.help, field.min,
                          field.max, field.choices});
  }
  parameters.insert(
      parameters.end(),
      {{"refine_iterations", 0, "vertices whose edges are refined"},
       {"query_passes", 0, "passes over the dataset's sample queries, to fit the graph to them", 0,
        100},
       {"threads", 1, "for the insertions and the refinement", 1, kMaxThreads},
       {"start", "extension", "how edges are first made", 0, 0, {"extension", "random"}}});
  return parameters;
}

absl::StatusOr<IndexOptions> OptionsFrom(const Parameters& parameters, IndexOptions options) {
  const auto as_option = []<typename T>(const T& value) -> OptionValue {
    return std::conditional_t<std::is_same_v<T, int64_t>, uint64_t, T>(value);
  };
  for (const OptionField& field : OptionTable()) {
    if (!IsParameter(field)) continue;
    CREG_RETURN_IF_ERROR(
        field.Set(std::visit(as_option, parameters.values().at(field.name)), options));
  }
  CREG_RETURN_IF_ERROR(Validate(options));
  return options;
}

ProgressFunction ProgressTowards(size_t total, BuildContext& context) {
  return [&context, total](size_t done) {
    context.progress(static_cast<double>(done) / total);
    return true;
  };
}

Filter FilterOf(const RowMask& mask, FilterForm form) {
  if (form == FilterForm::kMask) {
    const auto admitted = std::make_unique<bool[]>(mask.size());
    std::ranges::copy(mask, admitted.get());
    return Filter::Mask({admitted.get(), mask.size()});
  }
  std::vector<uint64_t> ids;
  for (size_t row = 0; row < mask.size(); ++row) {
    if (mask[row] != 0) ids.push_back(row);
  }
  return Filter::Only(ids);
}

void CopyIds(std::span<const Neighbor> results, std::span<int64_t> ids) {
  for (size_t i = 0; i < std::min(results.size(), ids.size()); ++i) {
    ids[i] = static_cast<int64_t>(results[i].id);
  }
}

class Creg final : public Algorithm, public Replacer, public Filterer {
 public:
  explicit Creg(const Problem& problem) : problem_(problem) {}

  absl::Status Build(BuildContext& context) override {
    CREG_ASSIGN_OR_RETURN(
        built_, context.start_from.empty() ? Construct(context) : Index::Load(context.start_from));
    const uint64_t wanted = problem_.parameters.Int("refine_iterations");
    const size_t left = wanted - std::min(wanted, built_->refine_iterations());
    CREG_RETURN_IF_ERROR(
        built_->RefineWith({left, threads(), ProgressTowards(left, context)}).status());
    if (!context.learn) return absl::OkStatus();
    const size_t steps = problem_.parameters.Int("query_passes") * context.learn->count;
    return built_
        ->RefineWith(
            {steps, threads(), ProgressTowards(steps, context), Vectors(context.learn->queries)})
        .status();
  }

  absl::Status Replace(const Slice& slice) override {
    std::vector<uint64_t> ids(slice.count);
    std::iota(ids.begin(), ids.end(), slice.first_removed);
    CREG_RETURN_IF_ERROR(built_->RemoveBatch(ids));
    std::iota(ids.begin(), ids.end(), slice.first_added);
    CREG_RETURN_IF_ERROR(built_->AddBatch(ids, slice.vectors, {.threads = threads()}));

    // As much refinement per added vector as the build had.
    refinement_owed_ += slice.count * problem_.parameters.Int("refine_iterations");
    const size_t iterations = refinement_owed_ / problem_.base.size();
    refinement_owed_ %= problem_.base.size();
    return built_->RefineWith({iterations, threads()}).status();
  }

  absl::Status Save(const std::string& path) const override { return built_->Save(path); }

  absl::Status Load(const std::string& path) override {
    CREG_ASSIGN_OR_RETURN(loaded_, ReadOnlyIndex::Load(path));
    return absl::OkStatus();
  }

  void PrepareFilters(const std::vector<RowMask>& masks, FilterForm form) override {
    for (const RowMask& mask : masks) filters_.push_back(FilterOf(mask, form));
  }
  void UseFilter(size_t position) override { filter_ = &filters_[position]; }

  void SetEffort(double eps) override { eps_ = eps; }
  void SetSecondEffort(double width) override { width_ = static_cast<size_t>(width); }

  void Search(std::span<const float> query, std::span<int64_t> ids, SearchStats* stats) override {
    Deliver(loaded_->Search(query, OptionsFor(ids.size(), stats), results_), ids);
  }

  void SearchBatch(const QueryBatch& batch, SearchStats* stats) override {
    const auto answers =
        loaded_->SearchBatch(Vectors(batch.queries), OptionsFor(batch.k, stats), {batch.threads});
    if (!answers.ok()) return Fail(answers.status());
    for (size_t row = 0; row < answers->size(); ++row) {
      CopyIds((*answers)[row], batch.ids.subspan(row * batch.k, batch.k));
    }
  }

  void Explore(const Exploration& task, std::span<int64_t> ids, SearchStats* stats) override {
    const SearchOptions options = {.k = ids.size(),
                                   .eps = EpsFor(task, ids.size(), loaded_->size()),
                                   .max_distance_computations = task.budget,
                                   .stats = stats,
                                   .start_id = task.seed};
    Deliver(loaded_->Explore(task.query, options, results_), ids);
  }

  std::vector<uint32_t> Neighbors(uint32_t row) const override {
    const std::vector<uint64_t> ids = built_->AdjacentIds(row).value_or(std::vector<uint64_t>());
    return {ids.begin(), ids.end()};
  }

 private:
  size_t threads() const { return problem_.parameters.Int("threads"); }

  // A beam search is a search for as many results as the beam is wide.
  SearchOptions OptionsFor(size_t k, SearchStats* stats) const {
    return {.k = std::max(width_, k), .eps = eps_, .stats = stats, .filter = filter_};
  }

  absl::StatusOr<Index> Construct(BuildContext& context) const {
    const VectorFile& base = problem_.base;
    CREG_ASSIGN_OR_RETURN(const IndexOptions options,
                          OptionsFrom(problem_.parameters, {.dimension = base.dimension(),
                                                            .metric = problem_.metric,
                                                            .seed = problem_.seed}));
    CREG_ASSIGN_OR_RETURN(Index index, Index::Create(options));
    std::vector<float> block;
    size_t next = 0;
    const auto read = [&]() -> absl::StatusOr<VectorBlock> {
      const size_t rows = std::min(kRowsPerBlock, base.size() - next);
      block.resize(rows * base.dimension());
      block.shrink_to_fit();  // The last, empty block frees the buffer.
      CREG_RETURN_IF_ERROR(base.Read(std::exchange(next, next + rows), rows, block.data()));
      return VectorBlock{Vectors(block)};
    };
    const AddOptions adding = {.threads = threads(),
                               .progress = ProgressTowards(base.size(), context),
                               .random_edges = problem_.parameters.Text("start") == "random"};
    CREG_RETURN_IF_ERROR(index.AddFrom(read, adding).status());
    return index;
  }

  void Deliver(const absl::Status& outcome, std::span<int64_t> ids) {
    if (!outcome.ok()) return Fail(outcome);
    CopyIds(results_, ids);
  }

  Problem problem_;
  std::optional<Index> built_;
  std::optional<ReadOnlyIndex> loaded_;
  std::vector<Neighbor> results_;
  std::vector<Filter> filters_;
  const Filter* filter_ = nullptr;
  float eps_ = 0;
  size_t width_ = 0;
  uint64_t refinement_owed_ = 0;  // Iterations, times the size of the base.
};

const bool kReplaces = ReplacingTypes().insert("creg").second;
const bool kRegistered = Register({
    .name = "creg",
    .summary = "The Exploration Graph: EG, or crEG when refined",
    .is_graph = true,
    .metrics = {Metric::kL2, Metric::kCosine, Metric::kInnerProduct, Metric::kHamming},
    .build = BuildParameters(),
    .knob = RangeKnob(),
    .create = [](const Problem& problem) { return std::make_unique<Creg>(problem); },
    .validate =
        [](const Parameters& parameters) {
          return OptionsFrom(parameters, {.dimension = 1}).status();
        },
    .quantised =
        [](const Parameters& parameters) {
          return parameters.Text("codes") != "none" || parameters.Text("dtype") != "float32";
        },
    .predecessor = [](const Parameters& parameters) -> std::optional<Parameters> {
      if (parameters.Int("query_passes") > 0) return Parameters(parameters).Set("query_passes", 0);
      if (parameters.Int("refine_iterations") == 0) return std::nullopt;
      return Parameters(parameters).Set("refine_iterations", 0);
    },
    .second_knob = WidthKnob("width"),
    .learns = [](const Parameters& parameters) { return parameters.Int("query_passes") > 0; },
    .filters = [](const Parameters&) { return true; },
    .batches = true,
});

}  // namespace
}  // namespace creg::baselines
