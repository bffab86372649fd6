// crEG itself, as one algorithm among the others.

#include <algorithm>
#include <numeric>
#include <optional>
#include <vector>

#include "baselines/algorithm.h"
#include "baselines/replacer.h"
#include "creg/graph/construction.h"
#include "creg/index.h"
#include "creg/internal/index_access.h"
#include "creg/internal/queries.h"

namespace creg::baselines {
namespace {

constexpr size_t kIterationsPerReport = 100;

IndexOptions OptionsFrom(const Parameters& parameters) {
  const auto count = [&](const char* name) { return static_cast<uint32_t>(parameters.Int(name)); };
  return {.degree = count("degree"),
          .scheme = static_cast<Scheme>(parameters.Text("scheme")[0] - 'A'),
          .check_mrng = parameters.Flag("check_mrng"),
          .extend_k = count("extend_k"),
          .extend_eps = static_cast<float>(parameters.Real("extend_eps")),
          .optimize_k = count("optimize_k"),
          .optimize_eps = static_cast<float>(parameters.Real("optimize_eps")),
          .optimize_rounds = count("optimize_rounds"),
          .refine_all_edges = parameters.Flag("refine_all_edges"),
          .entry_vertices = count("entry_vertices"),
          .codes = parameters.Text("codes") == "auto" ? Codes::kAuto : Codes::kNone,
          .locality_order = parameters.Flag("locality_order"),
          .look_ahead = parameters.Flag("look_ahead"),
          .local_refinement = parameters.Flag("local_refinement")};
}

class Creg final : public Algorithm, public Replacer {
 public:
  explicit Creg(const Problem& problem) : problem_(problem) {}

  absl::Status Build(BuildContext& context) override {
    CREG_ASSIGN_OR_RETURN(
        built_, context.start_from.empty() ? Construct(context) : Index::Load(context.start_from));
    const IndexData& data = IndexAccess::Data(*built_);
    const uint64_t first = data.refinements;
    const uint64_t last = problem_.parameters.Int("refine_iterations");
    while (data.refinements < last) {
      built_->Refine(std::min(kIterationsPerReport, last - data.refinements));
      context.progress(static_cast<double>(data.refinements - first) / (last - first));
    }
    return absl::OkStatus();
  }

  absl::Status Replace(const Slice& slice) override {
    std::vector<uint64_t> ids(slice.count);
    std::iota(ids.begin(), ids.end(), slice.first_removed);
    CREG_RETURN_IF_ERROR(built_->RemoveBatch(ids));
    std::iota(ids.begin(), ids.end(), slice.first_added);
    const size_t threads = problem_.parameters.Int("threads");
    CREG_RETURN_IF_ERROR(built_->AddBatch(ids, slice.vectors, {.threads = threads}));

    // As much refinement per added vector as the build had.
    refinement_owed_ += slice.count * problem_.parameters.Int("refine_iterations");
    built_->Refine(refinement_owed_ / problem_.base.size());
    refinement_owed_ %= problem_.base.size();
    return absl::OkStatus();
  }

  absl::Status Save(const std::string& path) const override { return built_->Save(path); }

  absl::Status Load(const std::string& path) override {
    CREG_ASSIGN_OR_RETURN(loaded_, ReadOnlyIndex::Load(path));
    return absl::OkStatus();
  }

  void SetEffort(double eps) override { eps_ = eps; }
  void SetSecondEffort(double width) override { width_ = static_cast<size_t>(width); }

  // A beam search is a search for as many results as the beam is wide.
  void Search(std::span<const float> query, std::span<int64_t> ids, SearchStats* stats) override {
    const SearchOptions options = {.k = std::max(width_, ids.size()), .eps = eps_, .stats = stats};
    Deliver(loaded_->Search(query, options, results_), ids);
  }

  void Explore(const Exploration& task, std::span<int64_t> ids, SearchStats* stats) override {
    const SearchOptions options = {.k = ids.size(),
                                   .eps = EpsFor(task, ids.size(), loaded_->size()),
                                   .max_distance_computations = task.budget,
                                   .stats = stats};
    Deliver(ExploreIndex(IndexAccess::Data(*loaded_), task.query, task.seed, options, results_),
            ids);
  }

  std::vector<uint32_t> Neighbors(uint32_t row) const override {
    const IndexData& data = IndexAccess::Data(*built_);
    const Vertex vertex = *data.ids.Find(row);
    std::vector<uint32_t> rows;
    for (const Vertex neighbor : data.graph.neighbors(vertex)) {
      if (neighbor != vertex) rows.push_back(data.ids.IdOf(neighbor));
    }
    return rows;
  }

 private:
  absl::StatusOr<Index> Construct(BuildContext& context) const {
    const VectorFile& base = problem_.base;
    IndexOptions options = OptionsFrom(problem_.parameters);
    options.dimension = base.dimension();
    options.metric = problem_.metric;
    options.seed = problem_.seed;
    CREG_ASSIGN_OR_RETURN(Index index, Index::Create(options));

    IndexData& data = IndexAccess::Data(index);
    CREG_RETURN_IF_ERROR(data.AppendRows(base.size(), [&](size_t first, size_t count, float* out) {
      return base.Read(first, count, out);
    }));
    if (problem_.parameters.Text("start") == "random") {
      CREG_RETURN_IF_ERROR(data.space.Adapt(options.codes));
      CREG_RETURN_IF_ERROR(data.graph.Reserve(base.size()));
      AddMissingVerticesAtRandom(data.space, options.seed, data.graph);
      return index;
    }
    CREG_RETURN_IF_ERROR(data.LinkVectors(problem_.parameters.Int("threads"), [&](size_t added) {
      context.progress(static_cast<double>(added) / base.size());
      return true;
    }));
    return index;
  }

  void Deliver(const absl::Status& outcome, std::span<int64_t> ids) {
    if (!outcome.ok()) return Fail(outcome);
    for (size_t i = 0; i < std::min(results_.size(), ids.size()); ++i) {
      ids[i] = static_cast<int64_t>(results_[i].id);
    }
  }

  Problem problem_;
  std::optional<Index> built_;
  std::optional<ReadOnlyIndex> loaded_;
  std::vector<Neighbor> results_;
  float eps_ = 0;
  size_t width_ = 0;
  uint64_t refinement_owed_ = 0;  // Iterations, times the size of the base.
};

const bool kReplaces = ReplacingTypes().insert("creg").second;
const bool kRegistered = Register({
    .name = "creg",
    .summary = "The Exploration Graph: EG, or crEG when refined",
    .is_graph = true,
    .build =
        {
            {"degree", 30, "edges per vertex; even", 4, kMaxDegree},
            {"scheme", "D", "which edge gives way to a new vertex", 0, 0, {"A", "B", "C", "D"}},
            {"check_mrng", true, "prefer neighbours that pass the MRNG check"},
            {"extend_k", 0, "candidates per insertion; 0 is twice the degree"},
            {"extend_eps", 0.1, "range of the insertion's search", -0.5},
            {"refine_iterations", 0, "vertices whose edges are refined"},
            {"optimize_k", 0, "candidates per swap; 0 is the degree"},
            {"optimize_eps", 0.001, "range of the swap's search", -0.5},
            {"optimize_rounds", 5, "swaps tried per edge", 1},
            {"refine_all_edges", false, "run Algorithm 5, on edges that pass the MRNG check too"},
            {"entry_vertices", 16, "vertices a search starts from; the paper has 1", 1},
            {"codes", "none", "auto: search on bytes or short codes", 0, 0, {"none", "auto"}},
            {"locality_order", true, "store and insert near vectors together; not the paper's"},
            {"look_ahead", true, "pick each vertex of a search a step early; not the paper's"},
            {"local_refinement", true, "refine by local swaps; the paper has Algorithm 5"},
            {"threads", 1, "for the insertions, but not the refinement", 1, kMaxThreads},
            {"start", "extension", "how edges are first made", 0, 0, {"extension", "random"}},
        },
    .knob = RangeKnob(),
    .create = [](const Problem& problem) { return std::make_unique<Creg>(problem); },
    .validate =
        [](const Parameters& parameters) {
          IndexOptions options = OptionsFrom(parameters);
          options.dimension = 1;
          return Validate(options);
        },
    .quantised = [](const Parameters& parameters) { return parameters.Text("codes") != "none"; },
    .predecessor = [](const Parameters& parameters) -> std::optional<Parameters> {
      if (parameters.Int("refine_iterations") == 0) return std::nullopt;
      return Parameters(parameters).Set("refine_iterations", 0);
    },
    .second_knob = WidthKnob("width"),
});

}  // namespace
}  // namespace creg::baselines
