// Its own binary, because it replaces the global operator new.

#include <cstdlib>
#include <new>

#include "creg/base/testing.h"
#include "creg/index.h"
#include "creg/testing/test_data.h"

namespace {
size_t allocations = 0;
}  // namespace

[[gnu::noinline]] void* operator new(size_t bytes) {
  ++allocations;
  if (void* memory = std::malloc(bytes)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void* operator new(size_t bytes, const std::nothrow_t&) noexcept {
  ++allocations;
  return std::malloc(bytes);
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, size_t) noexcept { std::free(memory); }

namespace creg {
namespace {

void ExpectNoAllocationOnceWarm(const IndexOptions& options) {
  const TestData data = TestData::Uniform(500, options.dimension, 1);
  ASSERT_OK_AND_ASSIGN(Index index, Index::Create(options));
  ASSERT_OK(index.AddBatch(data.RowNumbers(), data.values));
  std::vector<Neighbor> results;
  const auto allocations_of_a_pass = [&] {
    const size_t before = allocations;
    for (size_t row = 0; row < data.size(); ++row) {
      // With no effort named, so small an index is scanned.
      const SearchOptions asked = {.eps = row % 2 == 0 ? 0.1f : kDefaultEps};
      if (!index.Search(data[row], asked, results).ok() ||
          !index.Explore(row, asked, results).ok()) {
        ADD_FAILURE() << row;
      }
    }
    return allocations - before;
  };
  EXPECT_GT(allocations_of_a_pass(), 0);
  EXPECT_EQ(allocations_of_a_pass(), 0);
}

TEST(Search, AllocatesNothingOnceWarm) {
  ExpectNoAllocationOnceWarm({.dimension = 8, .metric = Metric::kCosine});
  ExpectNoAllocationOnceWarm({.dimension = 140});
  ExpectNoAllocationOnceWarm({.dimension = 40, .codes = Codes::kAuto, .dtype = DataType::kFloat16});
}

}  // namespace
}  // namespace creg
