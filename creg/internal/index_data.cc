#include "creg/internal/index_data.h"

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"

namespace creg {

IndexData::IndexData(const IndexOptions& given)
    : options(given), space(given.dimension, given.metric, given.distance), graph(given.degree) {
  if (options.extend_k == 0) options.extend_k = 2 * options.degree;
  if (options.optimize_k == 0) options.optimize_k = options.degree;
}

absl::Status IndexData::AppendVectors(std::span<const uint64_t> new_ids,
                                      std::span<const float> vectors) {
  const size_t dimension = space.dimension();
  if (vectors.size() != new_ids.size() * dimension) {
    return absl::InvalidArgumentError(absl::StrCat("got ", vectors.size(), " values for ",
                                                   new_ids.size(), " vector(s), and the index has ",
                                                   dimension, " dimensions"));
  }
  const size_t size = space.size() + new_ids.size();
  if (size > kMaxSize) {
    return absl::ResourceExhaustedError(absl::StrCat("an index holds ", kMaxSize, " at most"));
  }
  absl::flat_hash_set<uint64_t> in_batch;
  for (size_t row = 0; row < new_ids.size(); ++row) {
    const auto place = [&] { return absl::StrCat("row ", row, " (id ", new_ids[row], "): "); };
    if (const absl::Status bad = space.Check(vectors.subspan(row * dimension, dimension));
        !bad.ok()) {
      return absl::InvalidArgumentError(absl::StrCat(place(), bad.message()));
    }
    if (ids.Find(new_ids[row]) || !in_batch.insert(new_ids[row]).second) {
      return absl::AlreadyExistsError(absl::StrCat(place(), "the id is already in use"));
    }
  }

  CREG_RETURN_IF_ERROR(space.Reserve(size));
  CREG_RETURN_IF_ERROR(graph.Reserve(size));
  CREG_RETURN_IF_ERROR(ids.Reserve(size));
  for (size_t row = 0; row < new_ids.size(); ++row) {
    space.Append(vectors.subspan(row * dimension, dimension));
    ids.Append(new_ids[row]);
  }
  return absl::OkStatus();
}

}  // namespace creg
