#include "experiments/system/installation.h"

#include <cstdlib>
#include <filesystem>

#include "baselines/worker/hardware.h"

namespace creg::experiments {
namespace {

std::filesystem::path AmongBinaries(const std::string& relative) {
  return std::filesystem::path(OwnProgram()).parent_path().parent_path() / relative;
}

}  // namespace

std::string OwnProgram() {
  std::error_code ignored;
  return std::filesystem::read_symlink("/proc/self/exe", ignored);
}

std::optional<std::string> WheelRecord() {
  std::error_code ignored;
  const std::string path = AmongBinaries("wheel.json");
  return std::filesystem::exists(path, ignored) ? std::optional(path) : std::nullopt;
}

SimdLevel WorkerSimdLevel() {
  if (!WheelRecord()) return baselines::kCompiledSimdLevel;
  const char* named = std::getenv("CREG_HARDWARE");
  if (named == nullptr) return ActiveSimdLevel();
  for (const SimdLevel level : {SimdLevel::kAvx2, SimdLevel::kAvx512, SimdLevel::kNeon}) {
    if (std::string(named) == SimdLevelName(level)) return level;
  }
  return SimdLevel::kScalar;
}

std::string WorkerPath() {
  const SimdLevel level = WorkerSimdLevel();
  const std::string plain = AmongBinaries("baselines/worker/creg_worker");
  if (OwnProgram().ends_with("/creg_lean")) return plain + "_lean";
  return level == baselines::kCompiledSimdLevel ? plain : plain + "_" + SimdLevelName(level);
}

}  // namespace creg::experiments
