#include "experiments/data/formats/unpacking.h"

#include <zlib.h>

#include <fstream>
#include <memory>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"
#include "creg/base/status_macros.h"
#include "experiments/data/formats/errors.h"
#include "experiments/system/locations.h"
#include "experiments/system/process.h"

namespace creg::experiments {
namespace {

absl::StatusOr<std::string> RunUnpack(const MatrixSource& source, const FileFormat& format,
                                      const std::string& action) {
  std::vector<std::string> words = {"-m",
                                    "creg_tools.unpack",
                                    action,
                                    absl::StrCat("--format=", format.name),
                                    "--key=" + source.key,
                                    "--columns=" + source.columns};
  for (const std::string& name : UsualNames(source.role)) words.push_back("--usual=" + name);
  words.insert(words.end(), {"--", source.path});
  return OutputOf(PythonCommand(format.environment, words));
}

}  // namespace

absl::Status Gunzip(const std::string& path, const std::string& out_path) {
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(gzopen(path.c_str(), "rb"), gzclose);
  if (file == nullptr) return absl::ErrnoToStatus(errno, path + ": cannot open");
  std::ofstream out(out_path, std::ios::binary);
  std::vector<char> block(1 << 20);
  for (int bytes = 0; out && (bytes = gzread(file.get(), block.data(), block.size())) > 0;) {
    out.write(block.data(), bytes);
  }
  if (!out.flush()) {
    return absl::ResourceExhaustedError(
        absl::StrCat(path, ": there is no room to unpack it in ", CacheFolder()));
  }
  // From 1.3.2 on, zlib copies a file whose gzip header is damaged, as if it were plain.
  CREG_ASSIGN_OR_RETURN(const InputFile packed, InputFile::Open(path));
  if (gzdirect(file.get()) != 0 && BeginsLikeGzip(packed)) {
    return BadInput(path, "is a gzip file whose header is damaged");
  }
  int code = Z_OK;
  const std::string cause = gzerror(file.get(), &code);
  if (code == Z_OK) return absl::OkStatus();
  return BadInput(
      path, "is a gzip file that is damaged or cut short: ", absl::StripPrefix(cause, path + ": "));
}

absl::StatusOr<std::string> UnpackToNpy(const MatrixSource& source, const FileFormat& format,
                                        const std::string& out_path) {
  CREG_ASSIGN_OR_RETURN(const std::string remark, RunUnpack(source, format, "--out=" + out_path));
  return std::string(absl::StripAsciiWhitespace(remark));
}

bool ContainerHolds(const MatrixSource& source, const FileFormat& format) {
  return RunUnpack(source, format, "--holds").value_or("").starts_with("yes");
}

}  // namespace creg::experiments
