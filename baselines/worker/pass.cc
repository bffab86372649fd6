#include "baselines/worker/pass.h"

#include <algorithm>
#include <array>
#include <fstream>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "creg/base/stopwatch.h"

namespace creg::baselines {

absl::StatusOr<PassReply> RunPass(Algorithm& algorithm, const PassRequest& request) {
  constexpr size_t kBlock = 64;
  const bool exploring = !request.vertices.empty();
  const size_t end = request.first + request.count;
  CREG_ASSIGN_OR_RETURN(const VectorFile queries, VectorFile::Open(request.queries, end));
  const absl::StatusOr<InputFile> vertex_file = InputFile::Open(request.vertices);
  if (exploring) CREG_RETURN_IF_ERROR(vertex_file.status());
  if (!exploring) {
    algorithm.SetEffort(request.effort);
    algorithm.SetSecondEffort(request.second_effort);
  }

  const size_t dimension = queries.dimension();
  std::vector<float> vectors(kBlock * dimension);
  std::array<std::array<uint32_t, 2>, kBlock> vertices;
  std::vector<int64_t> ids(kBlock * request.k);
  std::ofstream out(request.out, std::ios::binary);
  PassReply reply;
  const auto out_of_time = [&] {
    return reply.latencies.size() >= request.min_count && reply.seconds >= request.max_seconds;
  };

  for (size_t first = request.first; first < end && !out_of_time(); first += kBlock) {
    const size_t count = std::min(kBlock, end - first);
    CREG_RETURN_IF_ERROR(exploring ? vertex_file->ReadAt(first * sizeof vertices[0], &vertices,
                                                         count * sizeof vertices[0])
                                   : queries.Read(first, count, vectors.data()));
    std::ranges::fill(ids, -1);
    size_t i = 0;
    for (; i < count && !out_of_time(); ++i) {
      const std::span<int64_t> answer(&ids[i * request.k], request.k);
      SearchStats work;
      SearchStats* const stats = request.count_work ? &work : nullptr;
      if (request.before_query) request.before_query(first + i);
      const Stopwatch watch;
      if (exploring) {
        algorithm.Explore({vertices[i][0], vertices[i][1], static_cast<size_t>(request.effort)},
                          answer, stats);
      } else {
        algorithm.Search({&vectors[i * dimension], dimension}, answer, stats);
      }
      reply.latencies.push_back(watch.seconds());
      if (!algorithm.status().ok()) {
        return absl::InternalError(
            absl::StrCat("query ", first + i, " failed: ", algorithm.status().message()));
      }
      reply.seconds += reply.latencies.back();
      reply.work.distance_computations += work.distance_computations;
      reply.work.hops += work.hops;
    }
    out.write(reinterpret_cast<const char*>(ids.data()), i * request.k * sizeof(int64_t));
  }
  if (!out.flush()) return absl::InternalError(request.out + ": cannot write");
  return reply;
}

}  // namespace creg::baselines
