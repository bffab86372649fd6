#include "experiments/data/formats/text_lines.h"

#include <algorithm>
#include <string_view>
#include <utility>

#include "absl/strings/str_replace.h"
#include "creg/base/status_macros.h"
#include "experiments/data/formats/errors.h"

namespace creg::experiments {
namespace {

using namespace std::string_view_literals;

constexpr size_t kBufferBytes = 1 << 16;

// Spells word processors' minus signs, spaces and invisible marks as a parser expects them.
void Simplify(std::string& line) {
  if (std::all_of(line.begin(), line.end(), [](char c) { return (c & 0x80) == 0; })) return;
  absl::StrReplaceAll({{"\ufeff", ""}, {"\u200b", ""}, {"\u2212", "-"}}, &line);
}

}  // namespace

absl::StatusOr<bool> TextLines::Next(std::string& line) {
  line.clear();
  while (true) {
    if (position_ == buffer_.size()) {
      if (offset_ == file_.size()) {
        if (line.empty()) return false;
        break;
      }
      CREG_RETURN_IF_ERROR(Refill());
      continue;
    }
    if (std::exchange(after_carriage_return_, false) && buffer_[position_] == '\n') {
      ++position_;
      continue;
    }
    const auto begin = buffer_.begin() + position_;
    const auto end =
        std::find_if(begin, buffer_.end(), [](char c) { return c == '\n' || c == '\r'; });
    line.append(begin, end);
    position_ = end - buffer_.begin();
    if (line.size() > kMaxLineBytes) {
      return BadInput(path(), "line ", number_ + 1, " is longer than the limit of ", kMaxLineBytes,
                      " bytes");
    }
    if (end != buffer_.end()) {
      after_carriage_return_ = *end == '\r';
      ++position_;
      break;
    }
  }
  ++number_;
  if (line.find('\0') != std::string::npos) {
    return BadInput(path(), "line ", number_, " holds a zero byte: this is not a text file");
  }
  Simplify(line);
  return true;
}

absl::Status TextLines::Refill() {
  buffer_.resize(std::min<uint64_t>(kBufferBytes, file_.size() - offset_));
  CREG_RETURN_IF_ERROR(file_.ReadAt(offset_, buffer_.data(), buffer_.size()));
  if (offset_ == 0) DetectEncoding();
  offset_ += buffer_.size();
  position_ = 0;
  if (buffer_.size() % unit_bytes_ != 0) return BadInput(path(), "is cut short in a character");
  if (unit_bytes_ > 1) Narrow();
  return absl::OkStatus();
}

// By the byte-order mark, or by the zero bytes of a first character that is ASCII.
void TextLines::DetectEncoding() {
  if (buffer_.size() < 2) return;
  if (buffer_.starts_with("\xff\xfe\0\0"sv) || buffer_.starts_with("\0\0\xfe\xff"sv)) {
    unit_bytes_ = 4;
    big_endian_ = buffer_[0] == '\0';
  } else if (buffer_.starts_with("\xfe\xff") || buffer_[0] == '\0') {
    unit_bytes_ = 2;
    big_endian_ = true;
  } else if (buffer_.starts_with("\xff\xfe") || buffer_[1] == '\0') {
    unit_bytes_ = 2;
  }
}

void TextLines::Narrow() {
  std::string narrow;
  for (size_t at = 0; at < buffer_.size(); at += unit_bytes_) {
    uint32_t unit = 0;
    for (size_t i = 0; i < unit_bytes_; ++i) {
      unit =
          unit << 8 | static_cast<uint8_t>(buffer_[at + (big_endian_ ? i : unit_bytes_ - 1 - i)]);
    }
    if (unit < 0x80) {
      narrow += static_cast<char>(unit);
    } else if (unit < 0x800) {
      narrow += {static_cast<char>(0xc0 | unit >> 6), static_cast<char>(0x80 | (unit & 0x3f))};
    } else {  // Three bytes of UTF-8; what does not fit them can only be in a label.
      narrow +=
          {static_cast<char>(0xe0 | (unit >> 12 & 0xf)),
           static_cast<char>(0x80 | (unit >> 6 & 0x3f)), static_cast<char>(0x80 | (unit & 0x3f))};
    }
  }
  buffer_ = std::move(narrow);
}

}  // namespace creg::experiments
