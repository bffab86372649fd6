#include "experiments/system/machine.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "creg/base/checksum.h"

namespace creg::experiments {
namespace {

// sysconf() gives the sum over a socket, of which a core may reach only a part.
uint64_t LastLevelCacheBytes() {
  uint64_t largest = 0;
  for (int level = 0;; ++level) {
    std::ifstream size(absl::StrCat("/sys/devices/system/cpu/cpu0/cache/index", level, "/size"));
    uint64_t kilobytes = 0;
    if (!(size >> kilobytes)) return largest;
    largest = std::max(largest, kilobytes << 10);
  }
}

Cpu ReadCpu() {
  std::map<std::string, std::string> facts;  // Of the first core.
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line) && !line.empty();) {
    const std::pair<std::string, std::string> fact = absl::StrSplit(line, absl::MaxSplits(':', 1));
    facts.emplace(absl::StripAsciiWhitespace(fact.first), absl::StripAsciiWhitespace(fact.second));
  }
  const auto number = [&](const char* key) {
    int value = 0;
    return absl::SimpleAtoi(facts[key], &value) ? std::optional(value) : std::nullopt;
  };
  Cpu cpu = {.name = facts["model name"].empty() ? "unknown" : facts["model name"],
             .family = number("cpu family"),
             .model = number("model"),
             .generation = "",
             .flags = facts["flags"],
             .cache_bytes = LastLevelCacheBytes()};
  if (cpu.family && cpu.model) {
    cpu.generation = absl::StrCat("family ", *cpu.family, ", model ", *cpu.model);
  }
  return cpu;
}

}  // namespace

const Cpu& ThisCpu() {
  static const Cpu cpu = ReadCpu();
  return cpu;
}

size_t UsableCores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

const std::string& ThisHost() {
  static const std::string host = [] {
    std::string id;
    std::ifstream("/etc/machine-id") >> id;
    char name[256] = {};
    gethostname(name, sizeof name - 1);
    return Checksum().Add(id).Add(std::string(name)).hex().substr(0, 8);
  }();
  return host;
}

}  // namespace creg::experiments
