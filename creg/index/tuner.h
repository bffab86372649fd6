#ifndef CREG_INDEX_TUNER_H_
#define CREG_INDEX_TUNER_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "creg/base/thread_team.h"
#include "creg/index/index_core.h"
#include "creg/tuning/calibrator.h"

namespace creg {

// Keeps the entries and the calibration of an index in step with its changes. Its thread holds the
// writer's lock, and it serves one generation.
class Tuner {
 public:
  Tuner(IndexCore& core, ThreadTeam& team);

  // These count changes that have just been made, and test some of the vertices for their reach.
  void NoteInsertions(size_t count);
  void NoteRefinements(size_t count);

  // Tunes quickly once a third of the index has changed, or each vertex has had an iteration. If
  // `progress` stops it, the next change tries again.
  void TuneIfDue(const ProgressFunction& progress = nullptr);

  enum class Care {
    kQuick,     // It takes a small share of the time of the changes since the last tuning.
    kThorough,  // It measures all queries, against a scan.
  };
  // Chooses the entries anew and calibrates, on `queries` or else on stored vectors, and keeps the
  // queries for the next time. If it fails, nothing has changed.
  absl::Status Tune(std::vector<float> queries, Care care, const ProgressFunction& progress);

  // Calibrates an index that came from a file without a calibration, whatever it was loaded for.
  absl::Status CalibrateAsLoaded();

  const SearchedGraph& searched() const { return searched_; }

 private:
  bool LearnsEntries() const;
  bool IsTestDue(uint64_t number) const;
  void TestAtRandom(uint64_t number);
  void NoteLength(Vertex vertex);
  void Test(Vertex vertex, uint64_t number);
  absl::Status Calibrate(const CalibrationRequest& request);

  IndexCore& core_;
  ThreadTeam& team_;
  Generation& current_;
  const SearchedGraph searched_;
};

}  // namespace creg

#endif  // CREG_INDEX_TUNER_H_
