#include "experiments/data/lid.h"

#include <filesystem>

#include "creg/base/testing.h"
#include "experiments/data/test_files.h"

namespace creg::experiments {
namespace {

// A cube of the given dimension, laid obliquely in 20.
Rows Cube(size_t dimension) {
  const Rows axes = RandomRows(dimension, 20, 7);
  Rows rows;
  for (const auto& point : RandomRows(4000, dimension, 1)) {
    auto& row = rows.emplace_back(20);
    for (size_t axis = 0; axis < dimension; ++axis) {
      for (size_t i = 0; i < 20; ++i) row[i] += point[axis] * axes[axis][i];
    }
  }
  return rows;
}

absl::StatusOr<double> Lid(const Rows& base, Metric metric = Metric::kL2) {
  return EstimateLid(Prepare(SourceOf(base, {}, metric)).value());
}

TEST(Lid, FindsAKnownDimension) {
  for (const double dimension : {1, 2, 5}) {
    EXPECT_NEAR(Lid(Cube(static_cast<size_t>(dimension))).value(), dimension, 0.1 * dimension);
  }
  EXPECT_NEAR(Lid(Cube(4), Metric::kCosine).value(), 3, 0.3) << "directions only";
}

TEST(Lid, CountsDuplicatesOnce) {
  const Rows distinct = Cube(3);
  Rows repeated = distinct;
  for (size_t i = 0; i < 6000; ++i) repeated.push_back(distinct[i % 2000]);
  EXPECT_EQ(Lid(repeated).value(), Lid(distinct).value());
  EXPECT_THAT(Lid(Rows(100, {1, 2})), FailsWith("distinct vectors"));
}

TEST(Lid, IsCached) {
  const Dataset dataset = Prepare(SourceOf(Cube(2), {})).value();
  const double first = EstimateLid(dataset).value();
  std::filesystem::remove(dataset.base_path);
  EXPECT_EQ(EstimateLid(dataset).value(), first);
}

}  // namespace
}  // namespace creg::experiments
