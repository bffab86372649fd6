// An index that is large enough for rotated codes does all that one without them does.

#include "creg/filter.h"
#include "creg/testing/test_index.h"

namespace creg {
namespace {

constexpr size_t kSize = 10000;
constexpr size_t kDimension = 130;

struct Case {
  Metric metric;
  DataType dtype;
  bool whole_numbers;
};

class RotatedCodes : public testing::TestWithParam<Case> {
 protected:
  RotatedCodes() {
    if (GetParam().whole_numbers) {
      for (float& value : all_.values) value = std::round(std::clamp(40 * value, -127.f, 127.f));
    }
    for (size_t row = 0; row < all_.size() && GetParam().metric == Metric::kInnerProduct; ++row) {
      const double length = std::sqrt(-Truth(row, row));
      for (size_t i = 0; i < kDimension; ++i) all_.values[row * kDimension + i] /= length;
    }
    stored_ = {kDimension, {all_.values.begin(), all_.values.begin() + kSize * kDimension}};
    for (size_t row = kSize; row < kSize + 20; ++row) {
      std::vector<double> distances;
      for (size_t i = 0; i < kSize; ++i) distances.push_back(Truth(row, i));
      std::ranges::nth_element(distances, distances.begin() + 9);
      tenth_.push_back(distances[9]);
    }
  }

  double Truth(size_t a, size_t b) const {
    return TestData::Distance(GetParam().metric, all_[a], all_[b]);
  }

  double RecallOf(const ReadOnlyIndex& index, const SearchOptions& options) const {
    size_t hits = 0;
    for (size_t i = 0; i < tenth_.size(); ++i) {
      const std::vector<Neighbor> found = index.Search(all_[kSize + i], options).value();
      for (const Neighbor& one : found) {
        const double truth = Truth(kSize + i, one.id);
        EXPECT_NEAR(one.distance, truth, 1e-5 * (1 + std::abs(truth)));
        hits += truth <= tenth_[i];
      }
    }
    return static_cast<double>(hits) / static_cast<double>(10 * tenth_.size());
  }

  TestData all_ = TestData::OfRank(kSize + 50, kDimension, 8, 1);
  TestData stored_;
  std::vector<double> tenth_;
};

TEST_P(RotatedCodes, AnswerRightlyInMemoryOnDiskAndAfterChanges) {
  const Metric metric = GetParam().metric;
  Index index = Build(stored_, {.metric = metric,
                                .degree = 12,
                                .extend_eps = 0,
                                .codes = Codes::kAuto,
                                .dtype = GetParam().dtype});
  ASSERT_EQ(index.Storage().code_bytes, kSize * 64);
  EXPECT_GE(RecallOf(index.AsReadOnly(), {}), 0.95);
  EXPECT_GE(RecallOf(index.AsReadOnly(), {.eps = 0.6f}), 0.99);

  ASSERT_OK(index.Save(TestPath("index")));
  for (const LoadOptions& how :
       {LoadOptions{}, LoadOptions{.mmap = true}, LoadOptions{.vectors = Residency::kDisk}}) {
    ASSERT_OK_AND_ASSIGN(const ReadOnlyIndex loaded, ReadOnlyIndex::Load(TestPath("index"), how));
    EXPECT_EQ(loaded.Storage().code_bytes, kSize * 64);
    EXPECT_EQ(loaded.Storage().vectors_on_disk, how.vectors == Residency::kDisk);
    EXPECT_GE(RecallOf(loaded, {.eps = 0.6f}), 0.99);
  }

  ASSERT_OK_AND_ASSIGN(Index reloaded, Index::Load(TestPath("index")));
  for (Index* const changed : {&index, &reloaded}) {
    for (size_t row = kSize + 20; row < all_.size(); ++row) {
      ASSERT_OK(changed->Add(row, all_[row]));
      ASSERT_OK(changed->Remove(row - kSize));
    }
    changed->Refine(50);
    ASSERT_OK(changed->Compact());
  }
  EXPECT_TRUE(BytesOf(index) == BytesOf(reloaded));
  ExpectSound(index);
  const Filter added = Filter::Only(std::vector<uint64_t>{kSize + 20, kSize + 21});
  EXPECT_EQ(IdsOf(index.Search(all_[0], {.filter = &added})).size(), 2);
  for (size_t row = kSize + 20; row < all_.size() && metric != Metric::kInnerProduct; ++row) {
    EXPECT_EQ(IdsOf(index.Search(all_[row], {.k = 1})), std::vector<uint64_t>{row});
  }
}

TEST(Codes, FindVectorsThatLieOffTheAxesOfTheRest) {
  Index index = Build(TestData::OfRank(kSize, kDimension, 4, 1),
                      {.degree = 12, .extend_eps = 0, .codes = Codes::kAuto});
  ASSERT_EQ(index.Storage().code_bytes, kSize * 64);
  // They range from nearly like the rest to wholly unlike.
  TestData added = TestData::OfRank(100, kDimension, 4, 1);
  const TestData aside = TestData::Uniform(100, kDimension, 7);
  for (size_t i = 0; i < added.values.size(); ++i) {
    const size_t row = i / kDimension;
    const float share = static_cast<float>(row + 1) / 100;
    added.values[i] += 5 * share * share * aside.values[i];
  }
  ASSERT_OK(index.AddBlock({Vectors(added.values)}));
  for (size_t row = 0; row < added.size(); ++row) {
    EXPECT_EQ(IdsOf(index.Search(added[row], {.k = 1})), std::vector<uint64_t>{kSize + row});
  }
}

INSTANTIATE_TEST_SUITE_P(Codes, RotatedCodes,
                         testing::Values(Case{Metric::kL2, DataType::kFloat32, true},
                                         Case{Metric::kCosine, DataType::kInt8, true},
                                         Case{Metric::kCosine, DataType::kFloat32, false},
                                         Case{Metric::kInnerProduct, DataType::kFloat32, false}));

}  // namespace
}  // namespace creg
