#include "experiments/system/locations.h"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "creg/base/checksum.h"
#include "experiments/system/installation.h"

namespace creg::experiments {
namespace {

namespace fs = std::filesystem;

fs::path FromEnvironment(const char* name, const fs::path& otherwise) {
  const char* value = std::getenv(name);
  return value != nullptr && *value != '\0' ? value : otherwise;
}

std::string Absolute(const fs::path& path) {
  std::error_code ignored;
  return fs::absolute(path, ignored).lexically_normal();
}

}  // namespace

std::string ProjectPath(const std::string& relative) {
  // The second is set by `bazel run`.
  return Absolute(FromEnvironment("CREG_ROOT", FromEnvironment("BUILD_WORKSPACE_DIRECTORY", ".")) /
                  relative);
}

std::string CacheFolder() {
  const fs::path xdg = FromEnvironment("XDG_CACHE_HOME", FromEnvironment("HOME", ".") / ".cache");
  return Absolute(FromEnvironment("CREG_CACHE", xdg / "creg"));
}

std::string JobPath(const std::string& out_folder, const std::string& name) {
  return absl::StrCat(out_folder, "/jobs/", name);
}

std::string WorkerProgram() {
  // Held open, so that a rebuild during a long run cannot swap the code under it.
  static const std::string program = [] {
    const std::string path = WorkerPath();
    const int held = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    return held < 0 ? path : absl::StrCat("/proc/", getpid(), "/fd/", held);
  }();
  return program;
}

std::vector<std::string> PythonCommand(const std::string& environment,
                                       const std::vector<std::string>& arguments) {
  std::vector<std::string> command = {ProjectPath("tools/python"), environment};
  command.insert(command.end(), arguments.begin(), arguments.end());
  return command;
}

absl::Status MakeFolder(const std::string& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (!error) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(path, ": cannot make the folder: ", error.message()));
}

uint64_t BytesAt(const std::string& path) {
  std::error_code error;
  const auto size_of = [&](const fs::path& file) {
    const uint64_t size =
        fs::is_regular_file(fs::symlink_status(file, error)) ? fs::file_size(file, error) : 0;
    return error ? 0 : size;
  };
  uint64_t bytes = size_of(path);
  // Not a range loop, which throws if another run removes something meanwhile.
  for (fs::recursive_directory_iterator entry(path, error), end; entry != end;
       entry.increment(error)) {
    bytes += size_of(*entry);
  }
  return bytes;
}

std::string FileNameFor(const std::string& name) {
  std::string safe = name.substr(0, 80);
  for (char& c : safe) c = absl::ascii_isalnum(c) || (c == '-' && &c != safe.data()) ? c : '_';
  return safe == name ? safe : absl::StrCat(safe, "-", Checksum().Add(name).hex().substr(0, 8));
}

}  // namespace creg::experiments
