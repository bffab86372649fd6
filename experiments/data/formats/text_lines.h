#ifndef EXPERIMENTS_DATA_FORMATS_TEXT_LINES_H_
#define EXPERIMENTS_DATA_FORMATS_TEXT_LINES_H_

#include <cstddef>
#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "creg/base/file.h"

namespace creg::experiments {

inline constexpr size_t kMaxLineBytes = size_t{8} << 20;

// The lines of a text file, ended by LF, CRLF or CR. UTF-16 and UTF-32 are narrowed to bytes. Only
// ASCII can be part of a number, so 8-bit encodings need not be told apart.
class TextLines {
 public:
  // `file` must outlive this.
  explicit TextLines(const InputFile& file) : file_(file) {}

  // False at the end of the file.
  absl::StatusOr<bool> Next(std::string& line);

  // Of the last line, from 1.
  size_t number() const { return number_; }
  const std::string& path() const { return file_.path(); }

 private:
  absl::Status Refill();
  void DetectEncoding();
  void Narrow();

  const InputFile& file_;
  uint64_t offset_ = 0;
  size_t unit_bytes_ = 1;
  bool big_endian_ = false;
  std::string buffer_;
  size_t position_ = 0;
  bool after_carriage_return_ = false;
  size_t number_ = 0;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_TEXT_LINES_H_
