#include "experiments/data/formats/number_list.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "experiments/data/formats/text_fields.h"

namespace creg::experiments {
namespace {

constexpr std::string_view kOpening = "[({";
constexpr std::string_view kClosing = "])}";
constexpr std::string_view kSpaces = " \t\n";
constexpr size_t kNowhere = std::string_view::npos;

std::string_view Stripped(std::string_view text) {
  const size_t first = text.find_first_not_of(kSpaces);
  if (first == kNowhere) return {};
  return text.substr(first, text.find_last_not_of(kSpaces) + 1 - first);
}

bool IsEnclosed(std::string_view text) {
  const size_t kind = text.size() < 2 ? kNowhere : kOpening.find(text.front());
  return kind != kNowhere && text.back() == kClosing[kind];
}

// Without a constructor's name and its other arguments.
std::string_view WithoutCall(std::string_view field) {
  for (const std::string_view call : {"array([", "np.array([", "tensor(["}) {
    const size_t end = field.rfind(']');
    if (!field.starts_with(call) || !field.ends_with(')') || end == kNowhere) continue;
    return field.substr(call.size() - 1, end + 2 - call.size());
  }
  return field;
}

// NumPy 2 prints the items of a list as np.float32(0.5), and a list of strings has quotes.
std::string_view Unwrapped(std::string_view item) {
  if (item.starts_with("np.") && item.ends_with(')') && item.find('(') != kNowhere) {
    item.remove_prefix(item.find('(') + 1);
    item.remove_suffix(1);
  }
  while (item.size() > 2 && item.front() == item.back() && (item[0] == '\'' || item[0] == '"')) {
    item = item.substr(1, item.size() - 2);
  }
  return item;
}

}  // namespace

std::optional<size_t> EndOfNumberList(std::string_view text) {
  if (text.empty() || kOpening.find(text[0]) == kNowhere) return std::nullopt;
  const size_t first = text.find_first_not_of("[ \n", 1);
  if (first == kNowhere) return std::nullopt;
  const bool numeric = absl::ascii_isdigit(text[first]) ||
                       std::string_view("+-.").find(text[first]) != kNowhere ||
                       text.substr(first).starts_with("np.");
  if (!numeric) return std::nullopt;
  size_t depth = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    depth += kOpening.find(text[at]) != kNowhere;
    depth -= kClosing.find(text[at]) != kNowhere;
    if (depth == 0) return at + 1;
  }
  // Only NumPy breaks a list over lines, and its items have nothing but spaces between them.
  const bool goes_on = text[0] == '[' && text.find_first_not_of("0123456789+-.e[] \n") == kNowhere;
  return goes_on ? std::optional(kNowhere) : std::nullopt;
}

bool IsBracketed(std::string_view field) { return IsEnclosed(WithoutCall(field)); }

bool IsShortenedList(std::string_view field) {
  return IsBracketed(field) && field.find("...") != kNowhere &&
         EndOfNumberList(WithoutCall(field)).has_value();
}

void SplitNumberList(std::string_view field, std::vector<std::string_view>& items) {
  items.clear();
  field = WithoutCall(field);
  // A matrix of one row has two pairs of brackets.
  for (int pairs = 0; pairs < 2 && IsEnclosed(field); ++pairs) {
    field = Stripped(field.substr(1, field.size() - 2));
  }
  const size_t mark = std::min(field.find(';'), field.find('|'));
  const size_t separator = mark != kNowhere ? mark : field.find(',');
  const std::string_view separators = separator == kNowhere ? kSpaces : field.substr(separator, 1);
  while (!field.empty()) {
    const size_t end = std::min(field.find_first_of(separators), field.size());
    items.push_back(Unwrapped(Stripped(field.substr(0, end))));
    field = Stripped(field.substr(std::min(end + 1, field.size())));
  }
}

size_t LengthOfNumberList(std::string_view field) {
  if (ParseNumber(field, true)) return 0;
  std::vector<std::string_view> items;
  SplitNumberList(field, items);
  const auto is_number = [](std::string_view item) { return ParseNumber(item, true).has_value(); };
  // Accountants write a negative number as (3).
  const size_t shortest = field.starts_with('[') ? 1 : 2;
  return items.size() >= shortest && std::ranges::all_of(items, is_number) ? items.size() : 0;
}

}  // namespace creg::experiments
