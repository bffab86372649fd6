#ifndef BASELINES_WORKER_CHANNEL_H_
#define BASELINES_WORKER_CHANNEL_H_

#include <optional>
#include <string>
#include <string_view>

namespace creg::baselines {

// The descriptors on which a worker hears and answers; see docs/worker-protocol.md.
inline constexpr int kRequestDescriptor = 3;
inline constexpr int kReplyDescriptor = 4;

// False if the other end is gone.
bool WriteLine(int descriptor, std::string_view line);

class LineReader {
 public:
  explicit LineReader(int descriptor) : descriptor_(descriptor) {}

  // A whole line that has been received, without its end.
  std::optional<std::string> TakeLine();

  // Waits for more bytes. False at the end of the input.
  bool Receive();

  size_t pending_bytes() const { return pending_.size(); }

 private:
  int descriptor_;
  std::string pending_;
  size_t searched_ = 0;
};

}  // namespace creg::baselines

#endif  // BASELINES_WORKER_CHANNEL_H_
