#include "experiments/harness/provenance.h"

#include <cstdlib>
#include <ctime>
#include <fstream>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "experiments/config/json_text.h"
#include "experiments/harness/compiler_flags.h"
#include "experiments/system/installation.h"
#include "experiments/system/locations.h"
#include "experiments/system/process.h"

namespace creg::experiments {
namespace {

// Null if the command fails, as git does outside a checkout.
Json TrimmedOutput(const std::vector<std::string>& command) {
  const absl::StatusOr<std::string> output = OutputOf(command);
  return output.ok() ? Json(std::string(absl::StripAsciiWhitespace(*output))) : Json();
}

// A wheel brings its own answers: the repository and libraries around it are someone else's.
Json Origin() {
  if (const std::optional<std::string> record = WheelRecord()) {
    return ReadJsonFile(*record).value_or(Json());
  }
  const std::string root = ProjectPath(".");
  const Json changes =
      TrimmedOutput({"git", "--no-optional-locks", "-C", root, "status", "--porcelain"});
  Json libraries = Json::object();
  for (const char* package : {"absl_base", "hdf5", "libhwy", "nlohmann_json"}) {
    libraries[package] = TrimmedOutput({"pkg-config", "--modversion", package});
  }
  return {{"commit", TrimmedOutput({"git", "-C", root, "rev-parse", "HEAD"})},
          {"dirty", changes.is_null() ? Json() : Json(changes != "")},
          {"libraries", libraries}};
}

// The file reads "always [madvise] never".
std::string HugePages() {
  std::ifstream modes("/sys/kernel/mm/transparent_hugepage/enabled");
  for (std::string mode; modes >> mode;) {
    if (mode.starts_with('[')) return mode.substr(1, mode.size() - 2);
  }
  return "unavailable";
}

std::string Now() {
  const std::time_t now = std::time(nullptr);
  char text[32];
  std::strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%SZ", std::gmtime(&now));
  return text;
}

}  // namespace

std::string HardwareConfig() {
  if (WheelRecord()) return "wheel";
  if (absl::StrContains(kCompilerFlags, "-march=native")) return "native";
  const SimdLevel level = WorkerSimdLevel();
  return level == SimdLevel::kScalar ? "portable" : SimdLevelName(level);
}

std::string CpuName() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("model name")) {
      return std::string(absl::StripAsciiWhitespace(line.substr(line.find(':') + 1)));
    }
  }
  return "unknown";
}

Json Provenance(int core) {
  Json origin = Origin();
  double load = 0;
  getloadavg(&load, 1);
#ifdef __clang__
  const std::string compiler = __VERSION__;
#else
  const std::string compiler = "GCC " __VERSION__;
#endif
  return {{"commit", origin["commit"]},
          {"dirty", origin["dirty"]},
          {"compiler", compiler},
          {"flags", kCompilerFlags},
          {"hardware_config", HardwareConfig()},
          {"instruction_set", SimdLevelName(WorkerSimdLevel())},
          {"cpu", CpuName()},
          {"core", core},
          {"load_average", load},
          {"huge_pages", HugePages()},
          {"libraries", origin["libraries"]},
          {"started", Now()}};
}

}  // namespace creg::experiments
