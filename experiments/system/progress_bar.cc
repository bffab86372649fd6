#include "experiments/system/progress_bar.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <utility>

#include "absl/strings/str_format.h"

namespace creg::experiments {
namespace {

constexpr size_t kBarWidth = 20;
constexpr double kMomentSeconds = 0.2;
constexpr double kLogEverySeconds = 15;
constexpr char kClearLine[] = "\r\033[K";

size_t TerminalWidth() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

ProgressBar::ProgressBar(std::string label)
    : label_(std::move(label)), terminal_(isatty(STDERR_FILENO) != 0) {}

ProgressBar::~ProgressBar() {
  if (shown_at_ == 0 && watch_.seconds() < kMomentSeconds) return;
  std::fprintf(stderr, "%s%s: %.1f s\n", terminal_ ? kClearLine : "", label_.c_str(),
               watch_.seconds());
}

void ProgressBar::Say(const std::string& line) const {
  std::fprintf(stderr, "%s%s\n", terminal_ ? kClearLine : "", line.c_str());
}

void ProgressBar::Update(double fraction) {
  if (watch_.seconds() - shown_at_ >= (terminal_ ? kMomentSeconds : kLogEverySeconds)) {
    Show(fraction);
  }
}

void ProgressBar::Show(double fraction) {
  const double now = watch_.seconds();
  shown_at_ = now;
  std::string line;
  if (fraction >= 0) {
    fraction = std::min(fraction, 1.0);
    std::string bar(static_cast<size_t>(fraction * kBarWidth), '#');
    bar.resize(kBarWidth, '.');
    line = absl::StrFormat("[%s] %3.0f%% ", bar, 100 * fraction);
  }
  absl::StrAppendFormat(&line, "%4.0f s  %s", now, label_);
  // A line that wraps could not be overwritten.
  line = terminal_ ? kClearLine + line.substr(0, TerminalWidth() - 1) : line + "\n";
  std::fputs(line.c_str(), stderr);
}

}  // namespace creg::experiments
