#ifndef BASELINES_KNN_PROGRESS_H_
#define BASELINES_KNN_PROGRESS_H_

#include <cstddef>
#include <functional>

namespace creg::baselines {

// One stage's stretch of a build's progress.
struct Progress {
  // Cheap enough for every step of a loop: most are passed over.
  void Step(size_t done, size_t total) const {
    if (report && done % 1024 == 0) report(from + (to - from) * done / total);
  }

  Progress Part(double start, double end) const {
    return {report, from + (to - from) * start, from + (to - from) * end};
  }

  std::function<void(double)> report = nullptr;
  double from = 0;
  double to = 1;
};

}  // namespace creg::baselines

#endif  // BASELINES_KNN_PROGRESS_H_
