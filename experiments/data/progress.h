#ifndef EXPERIMENTS_DATA_PROGRESS_H_
#define EXPERIMENTS_DATA_PROGRESS_H_

#include <functional>

namespace creg::experiments {

// Told the fraction done, from the calling thread. May be empty.
using ProgressCallback = std::function<void(double)>;

inline void ReportProgress(const ProgressCallback& progress, double fraction) {
  if (progress) progress(fraction);
}

// For a step that takes the whole from `begin` to `end`. `whole` must outlive it.
inline ProgressCallback ProgressPart(const ProgressCallback& whole, double begin, double end) {
  return [&whole, begin, end](double done) { ReportProgress(whole, begin + done * (end - begin)); };
}

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_PROGRESS_H_
