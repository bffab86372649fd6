#ifndef CREG_FILE_SECTIONS_H_
#define CREG_FILE_SECTIONS_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "creg/base/checksum.h"
#include "creg/base/file.h"

namespace creg {

// The container of an index file: named sections, each with its own checksum, and a directory at
// the end, so that it can be written to a stream. docs/index-format.md describes the bytes.

// The line ends reveal a transfer in text mode.
inline constexpr std::array<char, 8> kMagic = {'\x89', 'c', 'r', 'E', 'G', '\r', '\n', '\x1a'};
inline constexpr uint32_t kFormatVersion = 3;

// This belongs to the format, whatever the cache lines of the machine are.
inline constexpr size_t kSectionAlignment = 64;

struct FileHeader {
  std::array<char, 8> magic = kMagic;
  uint32_t version = kFormatVersion;
  std::array<char, 52> zeros = {};
};

struct DirectoryEntry {
  std::array<char, 40> name = {};  // It is padded with zeros.
  uint64_t offset = 0;
  uint64_t bytes = 0;
  uint64_t checksum = 0;  // It covers the section's padding too.
};

struct FileFooter {
  uint64_t section_count = 0;
  uint64_t checksum = 0;  // It covers the header, the directory and the count.
};

absl::Status Damaged(const InputFile& file, const auto&... cause) {
  return absl::DataLossError(absl::StrCat(file.path(), ": ", cause...));
}

// Checks the magic, and gives the format's version, which this library can read.
absl::StatusOr<uint32_t> ReadFormatVersion(const InputFile& file);

// Adds part of a file to a checksum.
absl::Status AddToChecksum(const InputFile& file, uint64_t offset, uint64_t bytes, Checksum& sum);

// Writes sections one after the other. After an error of the sink it writes no more.
class SectionWriter {
 public:
  explicit SectionWriter(absl::FunctionRef<absl::Status(std::string_view)> sink);

  // Ends the last section, and begins the next.
  void Begin(std::string_view name);
  void Write(const void* data, size_t bytes);

  // Returns the sink's first error.
  absl::Status Finish();

 private:
  void EndSection();
  void Emit(const void* data, size_t bytes);
  void Flush();

  absl::FunctionRef<absl::Status(std::string_view)> sink_;
  absl::Status status_;
  std::string buffer_;
  uint64_t offset_ = 0;
  Checksum checksum_;
  std::vector<DirectoryEntry> directory_;
};

struct Section {
  std::string name;
  uint64_t offset;
  uint64_t bytes;
  std::optional<uint64_t> checksum;  // The older formats have one for the whole file instead.
};

// Reads the directory of a file of format 3.
//
// Invariant of the result: the sections have distinct names, and with their padding they fill the
// file from the header to the directory. So none can ask for more memory than the file's size.
absl::StatusOr<std::vector<Section>> ReadDirectory(const InputFile& file);

// Checks a section, and copies it to `out` unless that is null.
absl::Status ReadSection(const InputFile& file, const Section& section, void* out);

}  // namespace creg

#endif  // CREG_FILE_SECTIONS_H_
