#include "baselines/worker/pass.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "creg/base/stopwatch.h"

namespace creg::baselines {
namespace {

bool IsOutOfTime(const PassRequest& request, const PassReply& reply) {
  return reply.count >= request.min_count && reply.seconds >= request.max_seconds;
}

void WriteIds(std::span<const int64_t> ids, std::ostream& out) {
  out.write(reinterpret_cast<const char*>(ids.data()), ids.size_bytes());
}

// The batches are cut as the Python worker cuts those of the wrapped libraries.
absl::StatusOr<PassReply> RunInBatches(Algorithm& algorithm, const PassRequest& request,
                                       const VectorFile& queries, std::ostream& out) {
  constexpr size_t kBatchValues = 1 << 18;
  const size_t largest =
      request.batch_threads * std::max<size_t>(1, kBatchValues / (queries.dimension() + request.k));
  std::vector<float> vectors;
  std::vector<int64_t> ids;
  PassReply reply;
  while (reply.count < request.count && !IsOutOfTime(request, reply)) {
    const double done = reply.count;
    // As many as the time left should allow, but one lucky query must not set the pace.
    const double affordable =
        done == 0 ? 0 : std::min(4 * done, (request.max_seconds / reply.seconds - 1) * done);
    const double wanted = std::max({1.0, request.min_count - done, std::ceil(affordable)});
    const size_t count =
        std::min({static_cast<size_t>(wanted), largest, request.count - reply.count});
    vectors.resize(count * queries.dimension());
    CREG_RETURN_IF_ERROR(queries.Read(request.first + reply.count, count, vectors.data()));
    ids.assign(count * request.k, -1);
    SearchStats work;
    const Stopwatch watch;
    algorithm.SearchBatch({vectors, request.k, ids, request.batch_threads},
                          request.count_work ? &work : nullptr);
    reply.seconds += watch.seconds();
    CREG_RETURN_IF_ERROR(algorithm.status());
    reply.count += count;
    reply.work.distance_computations += work.distance_computations;
    reply.work.hops += work.hops;
    WriteIds(ids, out);
  }
  return reply;
}

absl::StatusOr<PassReply> RunOneByOne(Algorithm& algorithm, const PassRequest& request,
                                      const VectorFile& queries, std::ostream& out) {
  constexpr size_t kBlock = 64;
  const bool exploring = !request.vertices.empty();
  const size_t end = request.first + request.count;
  const absl::StatusOr<InputFile> vertex_file = InputFile::Open(request.vertices);
  if (exploring) CREG_RETURN_IF_ERROR(vertex_file.status());

  const size_t dimension = queries.dimension();
  std::vector<float> vectors(kBlock * dimension);
  std::array<std::array<uint32_t, 2>, kBlock> vertices;
  std::vector<int64_t> ids(kBlock * request.k);
  PassReply reply;
  const auto out_of_time = [&] { return IsOutOfTime(request, reply); };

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
      ++reply.count;
      reply.seconds += reply.latencies.back();
      reply.work.distance_computations += work.distance_computations;
      reply.work.hops += work.hops;
    }
    WriteIds(std::span(ids).first(i * request.k), out);
  }
  return reply;
}

}  // namespace

absl::StatusOr<PassReply> RunPass(Algorithm& algorithm, const PassRequest& request) {
  CREG_ASSIGN_OR_RETURN(const VectorFile queries,
                        VectorFile::Open(request.queries, request.first + request.count));
  if (request.vertices.empty()) {
    algorithm.SetEffort(request.effort);
    algorithm.SetSecondEffort(request.second_effort);
  }
  std::ofstream out(request.out, std::ios::binary);
  const auto run = request.batch_threads > 0 ? RunInBatches : RunOneByOne;
  CREG_ASSIGN_OR_RETURN(PassReply reply, run(algorithm, request, queries, out));
  if (!out.flush()) return absl::InternalError(request.out + ": cannot write");
  return reply;
}

}  // namespace creg::baselines
