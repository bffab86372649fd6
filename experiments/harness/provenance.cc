#include "experiments/harness/provenance.h"

#include <cstdlib>
#include <ctime>
#include <fstream>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "experiments/harness/compiler_flags.h"
#include "experiments/system/installation.h"
#include "experiments/system/locations.h"
#include "experiments/system/machine.h"
#include "experiments/system/process.h"

namespace creg::experiments {
namespace {

// Empty if the command fails, as git does outside a checkout.
std::optional<std::string> TrimmedOutput(const std::vector<std::string>& command) {
  const absl::StatusOr<std::string> output = OutputOf(command);
  if (!output.ok()) return std::nullopt;
  return std::string(absl::StripAsciiWhitespace(*output));
}

// The commit and the libraries. A wheel brings its own answers: the repository and libraries around
// it are someone else's.
ProvenanceRecord Origin() {
  if (const std::optional<std::string> path = WheelRecord()) {
    return ReadRecord<ProvenanceRecord>(*path).value_or(ProvenanceRecord());
  }
  const std::string root = ProjectPath(".");
  ProvenanceRecord origin;
  origin.commit = TrimmedOutput({"git", "-C", root, "rev-parse", "HEAD"});
  if (const auto changes =
          TrimmedOutput({"git", "--no-optional-locks", "-C", root, "status", "--porcelain"})) {
    origin.dirty = !changes->empty();
  }
  for (const char* package : {"absl_base", "hdf5", "libhwy", "nlohmann_json"}) {
    WriteMember(package, TrimmedOutput({"pkg-config", "--modversion", package}), origin.libraries);
  }
  return origin;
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

ProvenanceRecord Provenance(int core) {
  ProvenanceRecord record = Origin();
#ifdef __clang__
  record.compiler = __VERSION__;
#else
  record.compiler = "GCC " __VERSION__;
#endif
  record.flags = kCompilerFlags;
  record.hardware_config = HardwareConfig();
  record.instruction_set = SimdLevelName(WorkerSimdLevel());
  const Cpu& cpu = ThisCpu();
  record.cpu = cpu.name;
  record.cpu_family = cpu.family;
  record.cpu_model = cpu.model;
  record.cpu_flags = cpu.flags;
  record.cache_bytes = cpu.cache_bytes;
  record.core = core;
  getloadavg(&record.load_average, 1);
  record.huge_pages = HugePages();
  record.started = Now();
  return record;
}

}  // namespace creg::experiments
