#include "baselines/replacer.h"

#include <algorithm>
#include <numeric>

#include "baselines/testing.h"

namespace creg::baselines {
namespace {

constexpr size_t kSize = 200;
constexpr size_t kDimension = 8;
constexpr size_t kSlice = 50;

std::vector<int64_t> ByDistance(const Vectors& pool, const std::vector<float>& query,
                                std::vector<int64_t> rows) {
  std::ranges::sort(rows, {}, [&](int64_t row) {
    double sum = 0;
    for (size_t i = 0; i < kDimension; ++i) {
      const double difference = double{pool[row][i]} - query[i];
      sum += difference * difference;
    }
    return sum;
  });
  return rows;
}

// A window slides over the pool and ends far from where it began.
TEST(Replacer, EveryOneHoldsExactlyTheRowsThatAreLeft) {
  const Vectors pool = RandomVectors(550, kDimension, 1);
  ASSERT_OK_AND_ASSIGN(const VectorFile base, FileOf({pool.begin(), pool.begin() + kSize}));
  std::vector<int64_t> left(kSize);
  std::iota(left.begin(), left.end(), pool.size() - kSize);

  EXPECT_THAT(ReplacingTypes(), testing::IsSupersetOf({"creg", "hnswlib"}));
  for (const std::string& name : ReplacingTypes()) {
    SCOPED_TRACE(name);
    const AlgorithmType& type = RegisteredTypes().at(name);
    const Problem problem = {base, Metric::kL2, 1, Parameters(type.build)};
    ASSERT_OK(BuildAndLoad(type, problem));
    const std::unique_ptr<Algorithm> churned = type.create(problem);
    BuildContext context = {.start_from = TestPath("index")};
    ASSERT_OK(churned->Build(context));
    for (size_t first = kSize; first < pool.size(); first += kSlice) {
      std::vector<float> vectors;
      for (const auto& row : std::span(pool).subspan(first, kSlice)) {
        vectors.insert(vectors.end(), row.begin(), row.end());
      }
      ASSERT_OK(dynamic_cast<Replacer&>(*churned).Replace({first - kSize, first, kSlice, vectors}));
    }
    ASSERT_OK(churned->Save(TestPath("churned")));

    const std::unique_ptr<Algorithm> loaded = type.create(problem);
    ASSERT_OK(loaded->Load(TestPath("churned")));
    loaded->SetEffort(type.knob.ladder(kSize, kSize).back());
    for (const std::vector<float>& query : RandomVectors(5, kDimension, 2)) {
      EXPECT_EQ(Find(*loaded, query, kSize), ByDistance(pool, query, left));
    }
  }
}

}  // namespace
}  // namespace creg::baselines
