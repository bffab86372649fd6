#ifndef BASELINES_WORKER_MEMORY_H_
#define BASELINES_WORKER_MEMORY_H_

#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <string>

namespace creg::baselines {

// A size from /proc/PROCESS/status in bytes, or 0. The peak is "VmHWM": getrusage's figure is
// inherited across exec, and so would be the driver's.
inline uint64_t MemoryBytes(const std::string& field, const std::string& process = "self") {
  std::ifstream status("/proc/" + process + "/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with(field + ":")) {
      return 1024 * std::strtoull(line.c_str() + field.size() + 1, nullptr, 10);
    }
  }
  return 0;
}

}  // namespace creg::baselines

#endif  // BASELINES_WORKER_MEMORY_H_
