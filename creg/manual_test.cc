// Runs the samples of docs/library.md. docs/docs_test.py checks that they stand here word for word.

#include <filesystem>

#include "creg/testing/test_index.h"

namespace creg {
namespace {

using ::testing::AnyOfArray;
using ::testing::Each;
using ::testing::Not;
using ::testing::SizeIs;

class Manual : public testing::Test {
 protected:
  const TestData data = TestData::Uniform(600, 32, 1);
  const uint64_t id = 7;
  const std::span<const float> query = data[id];
};

TEST_F(Manual, SearchesVectorsOnDisk) {
  const std::filesystem::path before = std::filesystem::current_path();
  std::filesystem::current_path(testing::TempDir());
  ASSERT_OK(Build(data).Save("my.creg"));

  auto index = creg::ReadOnlyIndex::Load("my.creg", {.vectors = creg::Residency::kDisk});

  std::filesystem::current_path(before);
  ASSERT_OK(index.status());
  EXPECT_EQ(IdsOf(index->Search(query, {.k = 1})), std::vector{id});
}

TEST_F(Manual, FiltersAndPages) {
  const Index index = Build(data);
  const std::vector<uint64_t> seen_ids = data.Nearest(Metric::kL2, query, 5);

  // Or Only(ids), Mask(bools), Where(predicate).
  const creg::Filter unseen = creg::Filter::Except(seen_ids);
  auto fresh = index.Search(query, {.k = 10, .filter = &unseen});

  creg::Explorer explorer = index.ExploreInPages(id).value();
  auto first = explorer.Next(100);
  auto second = explorer.Next(100);  // Goes on where the first stopped, and repeats nothing.

  EXPECT_THAT(IdsOf(fresh), SizeIs(10));
  EXPECT_THAT(IdsOf(fresh), Each(Not(AnyOfArray(seen_ids))));
  EXPECT_THAT(IdsOf(second), SizeIs(100));
  EXPECT_THAT(IdsOf(second), Each(Not(AnyOfArray(IdsOf(first)))));
}

}  // namespace
}  // namespace creg
