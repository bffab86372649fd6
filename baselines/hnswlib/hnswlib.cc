// HNSW (Malkov and Yashunin, 2020), built by hnswlib and searched by it or by crEG's traversal.

#include <memory>
#include <optional>

#include "baselines/algorithm.h"
#include "baselines/hnswlib/layered_graph.h"
#include "baselines/hnswlib/stock_index.h"
#include "creg/base/status_macros.h"

namespace creg::baselines {
namespace {

bool UsesOurEngine(const Parameters& parameters) { return parameters.Text("engine") == "creg"; }

bool ExploresByOurEngine(const Parameters& parameters) {
  return parameters.Text("explore_by") == "creg";
}

// Whose code searches makes no difference to the build.
std::optional<Parameters> StockBuild(const Parameters& parameters) {
  if (!UsesOurEngine(parameters) && ExploresByOurEngine(parameters)) return std::nullopt;
  return Parameters(parameters).Set("engine", "hnswlib").Set("explore_by", "creg");
}

absl::Status ValidateEngines(const Parameters& parameters) {
  if (ExploresByOurEngine(parameters) || !UsesOurEngine(parameters)) return absl::OkStatus();
  return absl::InvalidArgumentError("explore_by is hnswlib, so engine must be hnswlib too");
}

// Both engines share one file, in hnswlib's format.
class Hnswlib : public Algorithm, public Replacer, public Filterer {
 public:
  explicit Hnswlib(const Problem& problem) : problem_(problem), layers_(problem) {}

  absl::Status Build(BuildContext& context) override {
    CREG_ASSIGN_OR_RETURN(stock_, context.start_from.empty()
                                      ? StockIndex::Build(problem_, context)
                                      : StockIndex::Load(problem_, context.start_from));
    return absl::OkStatus();
  }

  absl::Status Replace(const Slice& slice) override { return stock_->Replace(slice); }

  absl::Status Save(const std::string& path) const override { return stock_->Save(path); }

  absl::Status Load(const std::string& path) override {
    if (UsesOurEngine(problem_.parameters)) return LoadForExploration(path);
    CREG_ASSIGN_OR_RETURN(stock_, StockIndex::Load(problem_, path));
    return absl::OkStatus();
  }

  absl::Status LoadForExploration(const std::string& path) override {
    stock_.reset();
    return layers_.Load(path);
  }

  void PrepareFilters(const std::vector<RowMask>& masks, FilterForm form) override {
    stock_->PrepareFilters(masks, form);
  }
  void UseFilter(size_t position) override { stock_->UseFilter(position); }

  void SetEffort(double effort) override {
    ef_ = static_cast<size_t>(effort);
    layers_.SetEffort(effort);
  }

  void SetSecondEffort(double eps) override { layers_.SetSecondEffort(eps); }

  void Search(std::span<const float> query, std::span<int64_t> ids, SearchStats* stats) override {
    if (stock_ == nullptr) return layers_.Search(query, ids, stats);
    stock_->Search(query, ef_, ids, stats);
  }

  void Explore(const Exploration& exploration, std::span<int64_t> ids,
               SearchStats* stats) override {
    layers_.Explore(exploration, ids, stats);
  }

  std::vector<uint32_t> Neighbors(uint32_t row) const override {
    return stock_ != nullptr ? stock_->BottomNeighbors(row) : layers_.Neighbors(row);
  }

 private:
  Problem problem_;
  size_t ef_ = 1;
  std::unique_ptr<StockIndex> stock_;  // Null while layers_ holds the index.
  LayeredGraph layers_;
};

const bool kReplaces = ReplacingTypes().insert("hnswlib").second;
const bool kRegistered = Register({
    .name = "hnswlib",
    .summary = "HNSW, built by hnswlib",
    .library = StockIndex::Library(),
    .is_graph = true,
    .build = {{"M", 16, "edges per vertex; the bottom layer has twice as many", 2, kMaxHnswlibM},
              {"ef_construction", 200, "width of the beam while building", 1},
              {.name = "engine",
               .default_value = "hnswlib",
               .help = "whose code searches the graph",
               .choices = {"hnswlib", "creg"}},
              {.name = "explore_by",
               .default_value = "creg",
               .help = "whose code explores; hnswlib searches for the item's vector",
               .choices = {"creg", "hnswlib"}}},
    .knob = WidthKnob("ef"),
    .create = [](const Problem& problem) { return std::make_unique<Hnswlib>(problem); },
    .validate = ValidateEngines,
    .predecessor = StockBuild,
    .second_knob = RangeKnob(),
    .has_second_knob = UsesOurEngine,
    .has_own_search = std::not_fn(UsesOurEngine),
    .starts_from_seed = ExploresByOurEngine,
    .filters = std::not_fn(UsesOurEngine),
    .filter_note = "the rows that a filter shuts out are marked as deleted, outside the timer",
});

}  // namespace
}  // namespace creg::baselines
