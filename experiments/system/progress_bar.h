#ifndef EXPERIMENTS_SYSTEM_PROGRESS_BAR_H_
#define EXPERIMENTS_SYSTEM_PROGRESS_BAR_H_

#include <functional>
#include <string>

#include "creg/base/stopwatch.h"

namespace creg::experiments {

// Shows one step on standard error: a moving bar on a terminal, and a line now and then in a log.
// A step that ends within a moment shows nothing, unless it calls Show.
class ProgressBar {
 public:
  explicit ProgressBar(std::string label);
  ProgressBar(const ProgressBar&) = delete;
  ~ProgressBar();

  // A negative fraction means that it is unknown.
  void Update(double fraction);
  // The same, however recently the bar was shown.
  void Show(double fraction);
  // Prints a line that stays.
  void Say(const std::string& line) const;
  std::function<void(double)> Callback() {
    return [this](double fraction) { Update(fraction); };
  }

 private:
  std::string label_;
  bool terminal_;
  Stopwatch watch_;
  double shown_at_ = 0;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_SYSTEM_PROGRESS_BAR_H_
