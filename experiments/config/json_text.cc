#include "experiments/config/json_text.h"

#include <iconv.h>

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

// JSON starts with an ASCII character, so a zero byte reveals UTF-16 even without a mark.
const char* WideEncoding(const std::string& bytes) {
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\xff\xfe") || bytes[1] == '\0') return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff") || bytes[0] == '\0') return "UTF-16BE";
  return nullptr;
}

std::string ToUtf8(std::string bytes) {
  const char* encoding = WideEncoding(bytes);
  if (encoding == nullptr) return bytes;
  std::string text(2 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  size_t in_left = bytes.size();
  size_t out_left = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) throw std::runtime_error("save it as UTF-8");
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0) throw std::runtime_error("not valid UTF-8 or UTF-16");
  text.resize(text.size() - out_left);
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
