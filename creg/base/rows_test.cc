#include "creg/base/rows.h"

#include <cmath>
#include <numeric>

#include "creg/base/testing.h"

namespace creg {
namespace {

TEST(Rows, GrowthKeepsContentAndAlignment) {
  Rows<uint32_t> rows(16);
  for (uint32_t i = 0; i < 200000; ++i) {
    ASSERT_OK(rows.Reserve(i + 1));
    rows.Append()[5] = i;
  }
  EXPECT_EQ(reinterpret_cast<uintptr_t>(rows.data()) % 64, 0);
  for (uint32_t i = 0; i < rows.size(); ++i) ASSERT_EQ(rows[i][5], i);
}

TEST(Rows, StayInPlaceWithinTheirAddresses) {
  for (const uint32_t before : {0, 10, 50000}) {
    Rows<uint32_t> rows(16);
    const uint32_t* place = nullptr;
    for (uint32_t i = 0; i < 200000; ++i) {
      if (i == before) {
        ASSERT_OK(rows.ReserveAddresses(200000));
        place = rows.data();
      }
      ASSERT_OK(rows.Reserve(i + 1));
      rows.Append()[5] = i;
    }
    EXPECT_EQ(rows.data(), place);
    for (uint32_t i = 0; i < rows.size(); ++i) ASSERT_EQ(rows[i][5], i);
  }
}

TEST(Rows, ArePermutedAlikeOnAnyNumberOfThreads) {
  const std::vector<Vertex> order = {3, 2, 1, 6, 4, 5};
  for (const size_t threads : {1, 2, 5}) {
    Rows<uint32_t> rows(50);
    ASSERT_OK(rows.Allocate(7));
    for (uint32_t i = 0; i < 7; ++i) std::iota(rows[i].begin(), rows[i].end(), 100 * i);
    ThreadTeam team(threads);
    rows.Permute(1, order, team);
    for (uint32_t i = 0; i < 7; ++i) {
      for (uint32_t j = 0; j < 50; ++j)
        ASSERT_EQ(rows[i][j], 100 * (i == 0 ? 0 : order[i - 1]) + j);
    }
  }
}

}  // namespace
}  // namespace creg
