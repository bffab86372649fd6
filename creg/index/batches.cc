#include "creg/index/batches.h"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <thread>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "creg/base/thread_team.h"
#include "creg/index/queries.h"

namespace creg {

absl::Status CheckThreads(size_t threads) {
  if (threads >= 1 && threads <= kMaxThreads) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("threads must be from 1 to ", kMaxThreads, ", not ", threads));
}

absl::StatusOr<std::vector<std::vector<Neighbor>>> AnswerBatch(size_t rows,
                                                               const SearchOptions& options,
                                                               const BatchOptions& batch,
                                                               RowQuery query) {
  CREG_RETURN_IF_ERROR(CheckThreads(batch.threads));
  CREG_RETURN_IF_ERROR(CheckSearchOptions(options));
  std::vector<std::vector<Neighbor>> answers(rows);
  const std::thread::id caller = std::this_thread::get_id();
  std::atomic<size_t> end = rows;  // No row from here on is answered.
  std::mutex mutex;
  absl::Status failure;
  SearchStats total;
  const auto stop_at = [&](size_t row, const absl::Status& cause) {
    const std::lock_guard lock(mutex);
    if (row >= end) return;
    end = row;
    failure = cause;
  };

  // Threads take a few rows at a time, so that they seldom write to one cache line.
  const size_t length = std::clamp<size_t>(rows / (64 * batch.threads), 1, 16);
  ThreadTeam(std::min(batch.threads, std::max<size_t>(rows, 1)))
      .ForEachRange(rows, length, [&](size_t first, size_t last) {
        SearchStats work;
        SearchStats sum;
        SearchOptions own = options;
        own.stats = &work;
        for (size_t row = first; row < last && row < end; ++row) {
          if (batch.progress && std::this_thread::get_id() == caller && !batch.progress(row)) {
            stop_at(0, absl::CancelledError("stopped by its caller"));
          } else if (const absl::Status bad = query(row, own, answers[row]); !bad.ok()) {
            stop_at(row, {bad.code(), absl::StrCat("row ", row, ": ", bad.message())});
          }
          sum = {sum.distance_computations + work.distance_computations, sum.hops + work.hops};
        }
        if (options.stats == nullptr) return;
        const std::lock_guard lock(mutex);
        total = {total.distance_computations + sum.distance_computations, total.hops + sum.hops};
      });
  CREG_RETURN_IF_ERROR(failure);
  if (options.stats != nullptr) *options.stats = total;
  return answers;
}

}  // namespace creg
