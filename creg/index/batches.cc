#include "creg/index/batches.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <mutex>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "creg/base/thread_team.h"

namespace creg {
namespace {

// A thread takes turns with so many queries, so that one computes while another's memory arrives.
// More would crowd each other out of the caches.
constexpr size_t kLanes = 2;

void Add(const SearchStats& work, SearchStats& sum) {
  sum.distance_computations += work.distance_computations;
  sum.hops += work.hops;
}

// What the threads of a batch share.
class BatchRun {
 public:
  BatchRun(size_t rows, const BatchOptions& options, RowQuery query)
      : options_(options),
        query_(query),
        // Threads take a few rows at a time, so that they seldom write to one cache line.
        rows_per_claim_(std::clamp<size_t>(rows / (64 * options.threads), 1, 16)),
        // With few rows, a second lane would take them from an idle thread.
        lanes_(rows >= 2 * kLanes * options.threads || options.threads == 1 ? kLanes : 1),
        answers_(rows),
        end_(rows) {}

  // Each thread calls it once. It returns when no row is left. A filter that throws ends the batch.
  void Work() try {
    std::array<Lane, kLanes> all_lanes;
    const std::span lanes(all_lanes.data(), lanes_);
    Claim claim;
    SearchStats sum;
    size_t busy = 0;
    for (Lane& lane : lanes) busy += BeginNext(claim, lane);
    while (busy > 0) {
      for (Lane& lane : lanes) {
        std::optional<QueryRun>& run = lane.query.run;
        if (!run || run->Step()) continue;
        NoteOutcome(lane.row, run->Finish(answers_[lane.row]));
        Add(run->work(), sum);
        busy -= !BeginNext(claim, lane);
      }
    }
    const std::lock_guard lock(mutex_);
    Add(sum, work_);
  } catch (...) {
    StopAt(0, absl::CancelledError("stopped by an exception"));
    throw;
  }

  const absl::Status& failure() const { return failure_; }
  const SearchStats& work() const { return work_; }
  std::vector<std::vector<Neighbor>>& answers() { return answers_; }

 private:
  struct Lane {
    size_t row = 0;
    RunningQuery query;
  };

  // The rows that a thread has taken, and has not begun.
  struct Claim {
    size_t next = 0;
    size_t end = 0;
  };

  // Leaves the lane empty if there is no row for it.
  bool BeginNext(Claim& claim, Lane& lane) {
    lane.query.run.reset();
    lane.query.pin.reset();
    if (claim.next == claim.end) {
      claim.next = unclaimed_.fetch_add(rows_per_claim_);
      claim.end = claim.next + rows_per_claim_;
    }
    lane.row = claim.next++;
    if (lane.row >= end_) return false;
    if (options_.progress && std::this_thread::get_id() == caller_ &&
        !options_.progress(lane.row)) {
      StopAt(0, absl::CancelledError("stopped by its caller"));
      return false;
    }
    const absl::Status begun = query_(lane.row, lane.query);
    NoteOutcome(lane.row, begun);
    if (!begun.ok()) lane.query.run.reset();
    return begun.ok();
  }

  void NoteOutcome(size_t row, const absl::Status& outcome) {
    if (outcome.ok()) return;
    StopAt(row, {outcome.code(), absl::StrCat("row ", row, ": ", outcome.message())});
  }

  void StopAt(size_t row, const absl::Status& cause) {
    const std::lock_guard lock(mutex_);
    if (row >= end_) return;
    end_ = row;
    failure_ = cause;
  }

  const BatchOptions& options_;
  const RowQuery query_;
  const size_t rows_per_claim_;
  const size_t lanes_;
  const std::thread::id caller_ = std::this_thread::get_id();
  std::vector<std::vector<Neighbor>> answers_;
  std::atomic<size_t> end_;  // No row from here on is begun.
  std::atomic<size_t> unclaimed_ = 0;
  std::mutex mutex_;
  absl::Status failure_;
  SearchStats work_;
};

}  // namespace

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
  BatchRun run(rows, batch, query);
  ThreadTeam(std::min(batch.threads, std::max<size_t>(rows, 1)))
      .ForEach(std::min(batch.threads, rows), [&](size_t) { run.Work(); });
  CREG_RETURN_IF_ERROR(run.failure());
  if (options.stats != nullptr) *options.stats = run.work();
  return std::move(run.answers());
}

}  // namespace creg
