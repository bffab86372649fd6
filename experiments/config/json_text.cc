#include "experiments/config/json_text.h"

#include <cstdint>
#include <set>
#include <stdexcept>
#include <vector>

#include "absl/strings/str_cat.h"
#include "creg/base/file.h"
#include "creg/base/status_macros.h"

namespace creg::experiments {
namespace {

constexpr size_t kMaxBytes = 1 << 20;
constexpr size_t kMaxDepth = 32;
constexpr size_t kMaxEntries = 1000;

void AppendUtf8(uint32_t code, std::string& text) {
  constexpr uint32_t kFirstByteMarks[] = {0, 0xc0, 0xe0, 0xf0};
  int following = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  text += static_cast<char>(kFirstByteMarks[following] | code >> 6 * following);
  while (--following >= 0) text += static_cast<char>(0x80 | (code >> 6 * following & 0x3f));
}

// It does without iconv, whose header in a conda environment belongs to another library.
std::string ToUtf8(std::string bytes) {
  if (bytes.size() < 2) return bytes;
  // JSON starts with an ASCII character, so a zero byte reveals UTF-16 even without a mark.
  const bool little_endian = bytes.starts_with("\xff\xfe") || bytes[1] == '\0';
  if (!little_endian && !bytes.starts_with("\xfe\xff") && bytes[0] != '\0') return bytes;

  size_t place = 0;
  const auto next_unit = [&]() -> uint32_t {
    if (place + 2 > bytes.size()) throw std::runtime_error("not valid UTF-8 or UTF-16");
    const auto first = static_cast<uint8_t>(bytes[place++]);
    const auto second = static_cast<uint8_t>(bytes[place++]);
    return little_endian ? second << 8 | first : first << 8 | second;
  };
  std::string text;
  while (place < bytes.size()) {
    uint32_t code = next_unit();
    if (code >= 0xd800 && code < 0xe000) {  // It must be the first of a pair of surrogates.
      const uint32_t low = next_unit() - 0xdc00;
      if (code >= 0xdc00 || low >= 0x400) throw std::runtime_error("not valid UTF-8 or UTF-16");
      code = 0x10000 + ((code - 0xd800) << 10 | low);
    }
    AppendUtf8(code, text);
  }
  return text;
}

// Throws out of the parser, which has no other way to stop.
class Limits {
 public:
  bool operator()(int /*depth*/, Json::parse_event_t event, Json& parsed) {
    using Event = Json::parse_event_t;
    if (event == Event::object_end || event == Event::array_end) {
      open_.pop_back();
    } else if (event == Event::key) {
      if (!open_.back().keys.insert(parsed.get<std::string>()).second) {
        throw std::runtime_error("the key " + ToText(parsed) + " appears twice in one object");
      }
    } else if (!open_.empty() && ++open_.back().entries > kMaxEntries) {
      throw std::runtime_error(absl::StrCat("a list or object has over ", kMaxEntries, " entries"));
    } else if (event != Event::value) {
      open_.emplace_back();
      if (open_.size() > kMaxDepth) {
        throw std::runtime_error(absl::StrCat("nested more than ", kMaxDepth, " levels deep"));
      }
    }
    return true;
  }

 private:
  struct Container {
    std::set<std::string> keys;
    size_t entries = 0;
  };
  std::vector<Container> open_;
};

}  // namespace

absl::StatusOr<Json> ReadJsonFile(const std::string& path) {
  CREG_ASSIGN_OR_RETURN(std::string bytes, ReadFile(path, kMaxBytes));
  try {
    return Json::parse(ToUtf8(std::move(bytes)), Limits(), true, /*ignore_comments=*/true);
  } catch (const std::exception& error) {
    std::string cause = error.what();
    if (cause.starts_with("[json.")) cause.erase(0, cause.find("] ") + 2);
    return absl::InvalidArgumentError(absl::StrCat(path, ": ", cause.substr(0, 300)));
  }
}

}  // namespace creg::experiments
