// What every registered algorithm must do, under each metric that it declares.

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "baselines/algorithm.h"
#include "baselines/testing.h"

namespace creg::baselines {
namespace {

using ::testing::Each;
using ::testing::SizeIs;

constexpr size_t kSize = 500;
constexpr size_t kDimension = 11;
constexpr size_t kK = 10;
constexpr double kRounding = 1e-5;

struct Case {
  std::string name;
  const AlgorithmType* type;
  Metric metric;
  Parameters parameters;
};

void PrintTo(const Case& test, std::ostream* out) { *out << test.name; }

// The defaults, and then each flag and each choice on its own.
std::vector<std::pair<std::string, Parameters>> Variants(const AlgorithmType& type) {
  std::vector<std::pair<std::string, Parameters>> variants = {{"", Parameters(type.build)}};
  for (const Parameter& parameter : type.build) {
    const auto add = [&](const std::string& name, const Value& value) {
      if (value == parameter.default_value) return;
      variants.emplace_back(absl::StrCat("_", parameter.name, "_", name),
                            Parameters(type.build).Set(parameter.name, value));
    };
    for (const std::string& choice : parameter.choices) add(choice, choice);
    if (const bool* flag = std::get_if<bool>(&parameter.default_value)) add("flipped", !*flag);
  }
  return variants;
}

std::vector<Case> AllCases() {
  std::vector<Case> cases;
  for (const auto& [type_name, type] : RegisteredTypes()) {
    for (const auto& [suffix, parameters] : Variants(type)) {
      for (const Metric metric : type.metrics) {
        if (metric == Metric::kHamming && !suffix.empty()) continue;  // Most do not apply to bits.
        std::string name = absl::StrCat(type_name, suffix, "_", MetricName(metric));
        std::ranges::replace(name, '-', '_');
        cases.push_back({name, &type, metric, parameters});
      }
    }
  }
  return cases;
}

double ExactDistance(Metric metric, std::span<const float> a, std::span<const float> b) {
  double aa = 0;
  double ab = 0;
  double bb = 0;
  for (size_t i = 0; i < a.size(); ++i) {
    aa += double{a[i]} * a[i];
    ab += double{a[i]} * b[i];
    bb += double{b[i]} * b[i];
  }
  if (metric == Metric::kL2 || metric == Metric::kHamming) return aa + bb - 2 * ab;
  if (metric == Metric::kInnerProduct) return -ab;
  return aa * bb == 0 ? 1 : 1 - ab / std::sqrt(aa * bb);
}

// Rounds the values to what the case can store without loss.
Vectors Storable(Vectors vectors, const Case& test) {
  const bool has_dtype = test.parameters.values().contains("dtype");
  const std::string dtype = has_dtype ? test.parameters.Text("dtype") : "float32";
  for (std::vector<float>& vector : vectors) {
    for (float& value : vector) {
      if (value == std::floor(value)) continue;
      if (test.metric == Metric::kHamming) {
        value = value > 0 ? 1 : 0;
      } else if (dtype != "float32") {
        value = std::floor((dtype == "uint8" ? std::abs(value) : value) * 100);
      }
    }
  }
  return vectors;
}

class Conformance : public testing::TestWithParam<Case> {
 protected:
  const AlgorithmType& type() const { return *GetParam().type; }
  Problem problem() const { return {*file_, GetParam().metric, 7, GetParam().parameters}; }
  std::vector<double> Ladder() const { return type().knob.ladder(kK, base_.size()); }

  absl::Status Index(Vectors base) {
    index_.reset();
    base_ = Storable(std::move(base), GetParam());
    CREG_ASSIGN_OR_RETURN(file_, FileOf(base_));
    BuildContext context;
    context.progress = [](double fraction) { EXPECT_TRUE(fraction >= 0 && fraction <= 1); };
    CREG_ASSIGN_OR_RETURN(index_, BuildAndLoad(type(), problem(), context));
    return absl::OkStatus();
  }

  // Expects distinct rows, nearest first, then only padding. Returns the share of the true nearest
  // among them; a row as near as the k-th counts.
  double Recall(std::span<const float> query, std::span<const int64_t> ids,
                int64_t excluded = -1) const {
    std::vector<double> distances;
    for (const auto& row : base_) distances.push_back(ExactDistance(GetParam().metric, query, row));
    std::vector<double> sorted = distances;
    if (excluded >= 0) sorted.erase(sorted.begin() + excluded);
    std::ranges::sort(sorted);
    const size_t wanted = std::min(ids.size(), sorted.size());

    const std::vector<int64_t> found(ids.begin(), std::ranges::find(ids, -1));
    EXPECT_THAT(std::vector(ids.begin() + found.size(), ids.end()), Each(-1));
    EXPECT_THAT(std::set(found.begin(), found.end()), SizeIs(found.size()));
    size_t hits = 0;
    double previous = -HUGE_VAL;
    for (const int64_t id : found) {
      EXPECT_NE(id, excluded);
      EXPECT_GE(distances.at(id), previous - kRounding);
      previous = distances.at(id);
      hits += previous <= sorted.at(wanted - 1) + kRounding;
    }
    return wanted == 0 ? 1 : static_cast<double>(hits) / wanted;
  }

  double MeanRecall(double effort) {
    index_->SetEffort(effort);
    double sum = 0;
    for (const auto& query : queries_) sum += Recall(query, Find(*index_, query, kK));
    return sum / queries_.size();
  }

  double MeanExplorationRecall(size_t budget, uint32_t seed_offset) {
    const uint32_t count = std::min<size_t>(20, base_.size());
    double sum = 0;
    for (uint32_t row = 0; row < count; ++row) {
      std::vector<int64_t> ids(kK, -1);
      SearchStats stats;
      index_->Explore({row, row + seed_offset, budget}, ids, &stats);
      EXPECT_GT(stats.distance_computations, 0);
      // The rerank of a search on codes comes on top of the budget.
      const bool reranks = type().quantised && type().quantised(GetParam().parameters);
      EXPECT_LE(stats.distance_computations, reranks ? 2 * budget : budget);
      sum += Recall(base_[row], ids, row);
    }
    return sum / count;
  }

  std::vector<std::vector<int64_t>> Answers(bool counting) {
    index_->SetEffort(Ladder().front());
    std::vector<std::vector<int64_t>> answers;
    SearchStats stats;
    for (const auto& query : queries_) {
      answers.push_back(Find(*index_, query, kK, counting ? &stats : nullptr));
    }
    return answers;
  }

  const Vectors queries_ = Storable(RandomVectors(30, kDimension, 2), GetParam());
  Vectors base_;
  std::optional<VectorFile> file_;
  std::unique_ptr<Algorithm> index_;
};

TEST_P(Conformance, DeclaresValidDefaultsAndSettings) {
  if (type().validate) {
    EXPECT_OK(type().validate(GetParam().parameters));
  }
  for (const size_t count : {1, 1000, 1000000}) {
    const std::vector<double> ladder = type().knob.ladder(kK, count);
    ASSERT_FALSE(ladder.empty());
    EXPECT_GE(std::ranges::min(ladder), type().knob.parameter.min);
    EXPECT_LE(std::ranges::max(ladder), type().knob.parameter.max);
  }
}

TEST_P(Conformance, RecallRisesToNearlyOne) {
  ASSERT_OK(Index(RandomVectors(kSize, kDimension, 1)));
  const double lowest = MeanRecall(Ladder().front());
  const double highest = MeanRecall(Ladder().back());
  EXPECT_LE(lowest, highest);
  EXPECT_GE(highest, 0.99);
}

TEST_P(Conformance, RecallRisesToNearlyOneByTheSecondKnobToo) {
  const auto& applies = type().has_second_knob;
  if (!type().second_knob || (applies && !applies(GetParam().parameters))) GTEST_SKIP();
  ASSERT_OK(Index(RandomVectors(kSize, kDimension, 1)));
  const std::vector<double> ladder = type().second_knob->ladder(kK, kSize);
  const auto distances_at = [&](double effort) {
    index_->SetSecondEffort(effort);
    index_->SetEffort(0);
    SearchStats stats;
    Find(*index_, queries_.front(), kK, &stats);
    return stats.distance_computations;
  };
  const uint64_t least = distances_at(ladder.front());
  EXPECT_LT(least, distances_at(ladder.back()));
  EXPECT_GE(MeanRecall(0), 0.99);
}

TEST_P(Conformance, RepeatsItselfWhetherCountingOrRebuilt) {
  ASSERT_OK(Index(RandomVectors(kSize, kDimension, 1)));
  const auto first = Answers(false);
  EXPECT_EQ(Answers(true), first);
  ASSERT_OK(Index(base_));
  EXPECT_EQ(Answers(false), first);
}

TEST_P(Conformance, ReturnsAllOfATinyBase) {
  for (const size_t size : {1, 2, 3, 9, 12}) {
    SCOPED_TRACE(size);
    ASSERT_OK(Index(RandomVectors(size, kDimension, size)));
    EXPECT_EQ(MeanRecall(Ladder().back()), 1);
    if (!type().is_graph) continue;
    index_ = type().create(problem());
    ASSERT_OK(index_->LoadForExploration(TestPath("index")));
    EXPECT_GE(MeanExplorationRecall(size, 0), 0.9);
  }
}

TEST_P(Conformance, CopesWithCopiesAndZeroVectors) {
  Vectors base = RandomVectors(100, kDimension, 3);
  std::ranges::fill(base[50], 0.0f);
  for (size_t row = 0; row < 200; ++row) base.push_back(base[row]);
  ASSERT_OK(Index(base));
  EXPECT_GE(MeanRecall(Ladder().back()), 0.95);
}

TEST_P(Conformance, CopesWithNothingButCopies) {
  ASSERT_OK(Index(Vectors(70, queries_.front())));
  EXPECT_EQ(MeanRecall(Ladder().back()), 1);
}

TEST_P(Conformance, FailsToSaveIntoAMissingFolder) {
  ASSERT_OK(Index(RandomVectors(5, kDimension, 1)));
  index_ = type().create(problem());
  BuildContext context;
  ASSERT_OK(index_->Build(context));
  EXPECT_THAT(index_->Save(TestPath("missing/index")), FailsWith("missing/index"));
}

class GraphConformance : public Conformance {};

TEST_P(GraphConformance, ExploresWithinItsBudget) {
  ASSERT_OK(Index(RandomVectors(kSize, kDimension, 1)));
  index_ = type().create(problem());
  ASSERT_OK(index_->LoadForExploration(TestPath("index")));
  EXPECT_LT(MeanExplorationRecall(5, 0), 0.5);
  EXPECT_GE(MeanExplorationRecall(kSize, 0), 0.99);
  EXPECT_GE(MeanExplorationRecall(kSize, 100), 0.99);
}

TEST_P(GraphConformance, ListsDistinctNeighbors) {
  ASSERT_OK_AND_ASSIGN(file_, FileOf(Storable(RandomVectors(kSize, kDimension, 1), GetParam())));
  index_ = type().create(problem());
  BuildContext context;
  ASSERT_OK(index_->Build(context));
  for (uint32_t row = 0; row < kSize; ++row) {
    const std::vector<uint32_t> neighbors = index_->Neighbors(row);
    const std::set<uint32_t> distinct(neighbors.begin(), neighbors.end());
    ASSERT_FALSE(distinct.empty());
    EXPECT_EQ(distinct.size(), neighbors.size());
    EXPECT_FALSE(distinct.contains(row));
    EXPECT_LT(*distinct.rbegin(), kSize);
  }
}

TEST_P(GraphConformance, RefusesATruncatedOrMissingFile) {
  ASSERT_OK(Index(RandomVectors(40, kDimension, 1)));
  ASSERT_OK_AND_ASSIGN(const std::string whole, ReadFile(TestPath("index"), 1 << 20));
  ASSERT_OK(WriteFileAtomically(TestPath("cut"), whole.substr(0, whole.size() - 1)));
  EXPECT_THAT(type().create(problem())->Load(TestPath("cut")), FailsWith(TestPath("cut")));
  EXPECT_THAT(type().create(problem())->Load(TestPath("absent")), FailsWith(TestPath("absent")));
}

std::vector<Case> GraphCases() {
  std::vector<Case> cases = AllCases();
  std::erase_if(cases, [](const Case& test) { return !test.type->is_graph; });
  return cases;
}

TEST(Variants, GoOnFromTheirPredecessorToTheIndexThatTheyWouldBuild) {
  ASSERT_OK_AND_ASSIGN(const VectorFile base, FileOf(RandomVectors(kSize, kDimension, 1)));
  const std::tuple<const char*, const char*, Value> variants[] = {
      {"kgraph", "reverse_edges", true},
      {"dpg", "fewest_seeds", int64_t{1}},
      {"hnswlib", "explore_by", "hnswlib"}};
  for (const auto& [name, parameter, value] : variants) {
    SCOPED_TRACE(name);
    const AlgorithmType& type = RegisteredTypes().at(name);
    const Parameters variant = Parameters(type.build).Set(parameter, value);
    const Parameters earlier = type.predecessor(variant).value_or(variant);
    EXPECT_FALSE(type.predecessor(earlier).has_value());

    ASSERT_OK_AND_ASSIGN(const auto direct, BuildAndLoad(type, {base, Metric::kL2, 1, variant}));
    ASSERT_OK(BuildAndLoad(type, {base, Metric::kL2, 1, earlier}));
    // Another seed would show, if it built a graph of its own.
    ASSERT_OK_AND_ASSIGN(const auto resumed, BuildAndLoad(type, {base, Metric::kL2, 2, variant},
                                                          {.start_from = TestPath("index")}));
    for (uint32_t row = 0; row < kSize; ++row) {
      ASSERT_EQ(resumed->Neighbors(row), direct->Neighbors(row));
    }
  }
}

// gtest lists the cases from main(), by when every algorithm has registered.
INSTANTIATE_TEST_SUITE_P(All, Conformance, testing::ValuesIn(AllCases()),
                         testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(All, GraphConformance, testing::ValuesIn(GraphCases()),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace creg::baselines
