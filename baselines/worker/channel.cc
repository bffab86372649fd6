#include "baselines/worker/channel.h"

#include <unistd.h>

#include <cerrno>

namespace creg::baselines {

bool WriteLine(int descriptor, std::string_view line) {
  const std::string whole = std::string(line) + "\n";
  for (size_t done = 0; done < whole.size();) {
    const ssize_t written = write(descriptor, whole.data() + done, whole.size() - done);
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) done += written;
  }
  return true;
}

std::optional<std::string> LineReader::TakeLine() {
  const size_t end = pending_.find('\n', searched_);
  searched_ = end == std::string::npos ? pending_.size() : 0;
  if (end == std::string::npos) return std::nullopt;
  std::string line = pending_.substr(0, end);
  pending_.erase(0, end + 1);
  return line;
}

bool LineReader::Receive() {
  char block[1 << 16];
  const ssize_t got = read(descriptor_, block, sizeof block);
  if (got > 0) pending_.append(block, got);
  return got > 0 || (got < 0 && errno == EINTR);
}

}  // namespace creg::baselines
