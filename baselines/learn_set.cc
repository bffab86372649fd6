#include "baselines/learn_set.h"

#include "absl/strings/str_cat.h"
#include "baselines/vector_file.h"
#include "creg/base/file.h"
#include "creg/base/status_macros.h"

namespace creg::baselines {

absl::StatusOr<LearnSet> LearnSet::Read(const std::string& queries_path, size_t count,
                                        const std::string& neighbors_path) {
  CREG_ASSIGN_OR_RETURN(const VectorFile queries, VectorFile::Open(queries_path, count));
  LearnSet learn = {.count = count, .queries = std::vector<float>(count * queries.dimension())};
  CREG_RETURN_IF_ERROR(queries.Read(0, count, learn.queries.data()));

  CREG_ASSIGN_OR_RETURN(const InputFile neighbors, InputFile::Open(neighbors_path));
  uint32_t shape[2] = {};
  CREG_RETURN_IF_ERROR(neighbors.ReadAt(0, shape, sizeof shape));
  const size_t bytes = count * shape[1] * sizeof(uint32_t);
  if (shape[0] < count || neighbors.size() < sizeof shape + bytes) {
    return absl::DataLossError(
        absl::StrCat(neighbors_path, ": does not hold the neighbours of ", count, " queries"));
  }
  learn.neighbors_per_query = shape[1];
  learn.neighbors.resize(count * shape[1]);
  CREG_RETURN_IF_ERROR(neighbors.ReadAt(sizeof shape, learn.neighbors.data(), bytes));
  return learn;
}

}  // namespace creg::baselines
