#ifndef CREG_TESTING_TEST_INDEX_H_
#define CREG_TESTING_TEST_INDEX_H_

#include <algorithm>
#include <string>
#include <vector>

#include "creg/base/file.h"
#include "creg/base/testing.h"
#include "creg/index.h"
#include "creg/testing/test_data.h"

namespace creg {

// Its ids are the row numbers.
inline Index Build(const TestData& data, IndexOptions options = {.degree = 12},
                   size_t threads = 1) {
  options.dimension = data.dimension;
  Index index = Index::Create(options).value();
  EXPECT_OK(index.AddBatch(data.RowNumbers(), data.values, {.threads = threads}));
  return index;
}

inline std::vector<uint64_t> IdsOf(const absl::StatusOr<std::vector<Neighbor>>& results) {
  std::vector<uint64_t> ids;
  for (const Neighbor& neighbor : results.value()) ids.push_back(neighbor.id);
  return ids;
}

inline std::string BytesOf(const Index& index) {
  EXPECT_OK(index.Save(TestPath("bytes")));
  return ReadFile(TestPath("bytes"), 1 << 30).value();
}

inline void ExpectSound(const Index& index) {
  const GraphStats stats = index.Stats();
  EXPECT_TRUE(stats.regular && stats.symmetric && stats.connected && stats.weights_are_distances);
}

}  // namespace creg

#endif  // CREG_TESTING_TEST_INDEX_H_
