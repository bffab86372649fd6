// Float16, bytes and bits, and vectors that stay on disk.

#include <unistd.h>

#include <tuple>

#include "creg/testing/test_index.h"

namespace creg {
namespace {

// The share of the true ten nearest distances that a search matches. Ids may tie.
double RecallOf(const ReadOnlyIndex& index, const TestData& data, const TestData& queries,
                const SearchOptions& options) {
  const Metric metric = index.options().metric;
  size_t hits = 0;
  for (size_t q = 0; q < queries.size(); ++q) {
    const auto truth = [&](uint64_t id) {
      return TestData::Distance(metric, queries[q], data[id]);
    };
    const double tenth = truth(data.Nearest(metric, queries[q], 10).back());
    const std::vector<Neighbor> found = index.Search(queries[q], options).value();
    for (const Neighbor& one : found) {
      EXPECT_NEAR(one.distance, truth(one.id), 1e-5 * std::max(1.0, std::abs(tenth)));
      hits += truth(one.id) <= tenth + 1e-6;
    }
  }
  return hits / (10.0 * queries.size());
}

// All three types hold these values exactly.
TestData WholeNumbers(size_t count, size_t dimension, DataType dtype, uint64_t seed) {
  TestData data = TestData::Clustered(count, dimension, 3, 1, seed);
  for (float& value : data.values) {
    value = std::floor(value * 60) + (dtype == DataType::kUint8 ? 128.0f : 0.0f);
  }
  return data;
}

class CompactTypes : public testing::TestWithParam<std::tuple<DataType, Metric, Codes>> {};

TEST_P(CompactTypes, StayCompactAndAgreeWithFloat64) {
  const auto [dtype, metric, codes] = GetParam();
  TestData data = WholeNumbers(400, 140, dtype, 1);
  std::fill_n(data.values.begin(), 140, 0.0f);
  Index built = Build(data, {.metric = metric, .degree = 16, .codes = codes, .dtype = dtype});
  built.Refine(100);
  ExpectSound(built);
  ASSERT_OK(built.Save(TestPath("index")));
  ASSERT_OK_AND_ASSIGN(const ReadOnlyIndex index, ReadOnlyIndex::Load(TestPath("index")));
  const size_t row_bytes = dtype == DataType::kFloat16 ? 288 : 192;
  EXPECT_EQ(index.Storage().vector_bytes, 400 * (row_bytes + (metric == Metric::kL2 ? 0 : 4)));
  EXPECT_THAT(index.Get(7).value(), testing::ElementsAreArray(data[7]));

  TestData queries = WholeNumbers(10, 140, dtype, 1);
  EXPECT_GE(RecallOf(index, data, queries, {.eps = 1}), 0.98);
  for (float& value : queries.values) value += 0.37f;
  EXPECT_EQ(RecallOf(index, data, queries, {.exact = true}), 1);
}

INSTANTIATE_TEST_SUITE_P(
    All, CompactTypes,
    testing::Combine(testing::Values(DataType::kFloat16, DataType::kInt8, DataType::kUint8),
                     testing::Values(Metric::kL2, Metric::kCosine, Metric::kInnerProduct),
                     testing::Values(Codes::kNone, Codes::kAuto)));

TEST(CompactTypes, RefuseWhatTheyCannotHold) {
  const auto add = [](DataType dtype, float value) {
    return Index::Create({.dimension = 2, .dtype = dtype})->Add(5, std::vector<float>{1, value});
  };
  EXPECT_THAT(add(DataType::kFloat16, 70000), FailsWith("row 0 (id 5): component 1 is 70000"));
  EXPECT_THAT(add(DataType::kInt8, 128), FailsWith("from -128 to 127"));
  EXPECT_THAT(add(DataType::kInt8, 0.5f), FailsWith("whole number"));
  EXPECT_THAT(add(DataType::kUint8, -1), FailsWith("from 0 to 255"));
  EXPECT_THAT(Index::Create({.dimension = 2, .codes = Codes::kBits4, .dtype = DataType::kInt8}),
              FailsWith("need float32 or float16"));
}

TEST(Hamming, CountsDifferingBitsHoweverTheyCome) {
  for (const size_t dimension : {5, 64, 200}) {
    TestData data = TestData::Clustered(600, dimension, 6, 1, 2);
    const size_t row_bytes = (dimension + 7) / 8;
    std::vector<uint8_t> packed(data.size() * row_bytes);
    for (size_t i = 0; i < data.values.size(); ++i) {
      data.values[i] = data.values[i] > 0 ? 1 : 0;
      const size_t bit = i % dimension;
      if (data.values[i] == 1) packed[i / dimension * row_bytes + bit / 8] |= 0x80 >> bit % 8;
    }
    const IndexOptions options = {.dimension = dimension, .metric = Metric::kHamming, .degree = 12};
    ASSERT_OK_AND_ASSIGN(Index index, Index::Create(options));
    ASSERT_OK(index.AddBlock({Vectors::PackedBits(packed)}));
    EXPECT_EQ(BytesOf(index), BytesOf(Build(data, options)));
    index.Refine(200);
    ASSERT_OK(index.Save(TestPath("index")));
    ASSERT_OK_AND_ASSIGN(index, Index::Load(TestPath("index")));
    ExpectSound(index);
    EXPECT_EQ(index.Storage().vector_bytes, 600 * 8 * ((dimension + 63) / 64));
    EXPECT_THAT(index.Get(9).value(), testing::ElementsAreArray(data[9]));
    const TestData queries = {dimension, {data[0].data(), data[20].data()}};
    EXPECT_GE(RecallOf(index.AsReadOnly(), data, queries, {.eps = 0.3f}), 0.98);
    EXPECT_THAT(index.Search(std::vector<float>(dimension, 2)), FailsWith("0 or 1"));
  }
}

class OnDisk : public testing::Test {
 protected:
  static ReadOnlyIndex Load(const Index& index) {
    EXPECT_OK(index.Save(TestPath("index")));
    return ReadOnlyIndex::Load(TestPath("index"), {.vectors = Residency::kDisk}).value();
  }
};

TEST_F(OnDisk, KeepsAFifthInMemoryWhateverCodesTheFileHas) {
  const TestData all = TestData::Clustered(620, 768, 8, 1, 3);
  const TestData data = {768, {all[0].data(), all[600].data()}};
  const TestData queries = {768, {all[600].data(), all.values.data() + all.values.size()}};
  for (const auto& [metric, codes] : {std::pair(Metric::kL2, Codes::kNone),
                                      {Metric::kCosine, Codes::kAuto},
                                      {Metric::kInnerProduct, Codes::kBits4}}) {
    const ReadOnlyIndex index = Load(Build(data, {.metric = metric, .codes = codes}));
    EXPECT_TRUE(index.Storage().vectors_on_disk);
    EXPECT_LE(index.Storage().total_bytes, data.values.size() * sizeof(float) / 5);
    EXPECT_GE(RecallOf(index, data, queries, {}), 0.99);
    EXPECT_EQ(RecallOf(index, data, queries, {.exact = true}), 1);
    EXPECT_THAT(index.Get(5).value(), testing::Pointwise(testing::FloatNear(1e-6f), data[5]));
  }
}

TEST_F(OnDisk, WidensTheRerankWhereCodesCannotTellNeighborsApart) {
  const TestData data = TestData::Clustered(800, 256, 4, 0.02f, 4);
  const TestData queries = {256, {data[0].data(), data[20].data()}};
  const ReadOnlyIndex index = Load(Build(data));
  EXPECT_GE(RecallOf(index, data, queries, {}), 0.99);
  for (const bool exact : {false, true}) {
    size_t hits = 0;
    for (uint64_t id = 0; id < 10; ++id) {
      Explorer pages = index.ExploreInPages(id, {.exact = exact}).value();
      const std::vector<uint64_t> truth = data.Nearest(Metric::kL2, data[id], 21);
      for (int page = 0; page < 2; ++page) {
        for (const uint64_t found : IdsOf(pages.Next(10))) hits += std::ranges::count(truth, found);
      }
    }
    EXPECT_GE(hits, exact ? 200 : 190);
  }
}

TEST_F(OnDisk, AnswersEveryKindOfQueryAsInMemory) {
  const TestData data = TestData::Uniform(500, 20, 5);
  const Index memory = Build(data, {.dtype = DataType::kFloat16});
  const ReadOnlyIndex disk = Load(memory);
  const Filter few = Filter::Where([](uint64_t id) { return id % 20 == 0; });
  for (const SearchOptions& options : {SearchOptions{.eps = 1}, {.filter = &few}, {.k = 9999}}) {
    EXPECT_EQ(*disk.Search(data[3], options), *memory.Search(data[3], options));
    EXPECT_EQ(*disk.Explore(3, options), *memory.Explore(3, options));
  }
  EXPECT_EQ(*disk.SearchRadius(data[3], 8), *memory.SearchRadius(data[3], 8, {.exact = true}));
  Explorer on_disk = disk.ExploreInPages(3, {.eps = 1}).value();
  Explorer in_memory = memory.ExploreInPages(3, {.eps = 1}).value();
  for (int page = 0; page < 11; ++page) EXPECT_EQ(*on_disk.Next(50), *in_memory.Next(50));
}

TEST_F(OnDisk, AFileThatIsCutShortUnderItGivesErrors) {
  const TestData data = TestData::Uniform(300, 20, 6);
  const ReadOnlyIndex index = Load(Build(data));
  ASSERT_EQ(truncate(TestPath("index").c_str(), 100), 0);
  EXPECT_THAT(index.Search(data[0]), FailsWith("cut short"));
  EXPECT_THAT(index.Get(0), FailsWith("cut short"));
  EXPECT_THAT(index.ExploreInPages(0)->Next(5), FailsWith("cut short"));
}

TEST_F(OnDisk, LeavesBytesInMemoryAndOpensAnEmptyIndex) {
  const TestData data = WholeNumbers(50, 8, DataType::kInt8, 1);
  EXPECT_FALSE(Load(Build(data, {.dtype = DataType::kInt8})).Storage().vectors_on_disk);
  EXPECT_THAT(*Load(Index::Create({.dimension = 8}).value()).Search(data[0]), testing::IsEmpty());
  EXPECT_THAT(Index::Load(TestPath("index"), {.vectors = Residency::kDisk}),
              FailsWith("read-only"));
}

}  // namespace
}  // namespace creg
