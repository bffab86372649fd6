#ifndef BASELINES_TESTING_H_
#define BASELINES_TESTING_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "baselines/algorithm.h"
#include "creg/base/random.h"
#include "creg/base/testing.h"

namespace creg::baselines {

using Vectors = std::vector<std::vector<float>>;

inline Vectors RandomVectors(size_t count, size_t dimension, uint64_t seed) {
  Random random(seed);
  Vectors vectors(count, std::vector<float>(dimension));
  for (std::vector<float>& vector : vectors) {
    for (float& component : vector) component = 2 * random.Uniform() - 1;
  }
  return vectors;
}

inline Space SpaceOf(const Vectors& vectors) {
  Space space(vectors.front().size(), Metric::kL2);
  EXPECT_OK(space.Reserve(vectors.size()));
  for (const std::vector<float>& vector : vectors) space.Append(vector);
  return space;
}

inline absl::StatusOr<VectorFile> FileOf(const Vectors& vectors) {
  const std::string path = TestPath("base.fbin");
  const uint32_t shape[] = {static_cast<uint32_t>(vectors.size()),
                            static_cast<uint32_t>(vectors.front().size())};
  CREG_ASSIGN_OR_RETURN(AtomicFile file, AtomicFile::Create(path));
  CREG_RETURN_IF_ERROR(file.Write(shape, sizeof shape));
  for (const std::vector<float>& vector : vectors) {
    CREG_RETURN_IF_ERROR(file.Write(vector.data(), vector.size() * sizeof(float)));
  }
  CREG_RETURN_IF_ERROR(file.Commit());
  return VectorFile::Open(path, vectors.size());
}

// Builds in one object and loads into another, as the workers do. The file is TestPath("index").
inline absl::StatusOr<std::unique_ptr<Algorithm>> BuildAndLoad(const AlgorithmType& type,
                                                               const Problem& problem,
                                                               BuildContext context = {}) {
  const std::unique_ptr<Algorithm> builder = type.create(problem);
  CREG_RETURN_IF_ERROR(builder->Build(context));
  CREG_RETURN_IF_ERROR(builder->Save(TestPath("index")));
  std::unique_ptr<Algorithm> loaded = type.create(problem);
  CREG_RETURN_IF_ERROR(loaded->Load(TestPath("index")));
  return loaded;
}

inline std::vector<int64_t> Find(Algorithm& algorithm, std::span<const float> query, size_t k,
                                 SearchStats* stats = nullptr) {
  std::vector<int64_t> ids(k, -1);
  algorithm.Search(query, ids, stats);
  return ids;
}

}  // namespace creg::baselines

#endif  // BASELINES_TESTING_H_
