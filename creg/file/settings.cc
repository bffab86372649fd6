#include "creg/file/settings.h"

#include <array>
#include <charconv>
#include <type_traits>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "creg/base/status_macros.h"
#include "creg/option_table.h"

namespace creg {
namespace {

constexpr const char* kRotatedComponents = "rotated_components";

// Calls visit(name, value) on each setting that is not an option.
void ForEachState(FileSettings& settings, const auto& visit) {
  visit("size", settings.size);
  visit("encoding", settings.form.layout.encoding);
  visit("reordered", settings.form.layout.reordered);
  visit("keeps_lengths", settings.form.layout.keeps_lengths);
  visit("lifted", settings.form.layout.lifted);
  visit("sphere_radius", settings.form.layout.sphere_radius);
  visit("residual", settings.form.residual);
  visit("code_bits", settings.form.codes.bits);
  visit(kRotatedComponents, settings.form.codes.rotated);
  visit("refinements", settings.counters.refinements);
  visit("next_id", settings.counters.next_id);
  visit("unfitted", settings.counters.unfitted);
  visit("unsorted", settings.counters.unsorted);
  visit("untuned_changes", settings.counters.untuned_changes);
  visit("untuned_refinements", settings.counters.untuned_refinements);
  visit("fitted_queries", settings.counters.fitted_queries);
  visit("has_random_edges", settings.counters.has_random_edges);
}

template <typename T>
std::string ToText(T value) {
  if constexpr (std::is_same_v<T, Encoding>) {
    return EncodingName(value);
  } else if constexpr (std::is_same_v<T, bool>) {
    return value ? "true" : "false";
  } else {
    std::array<char, 32> text;
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
  }
}

template <typename T>
bool FromText(std::string_view text, T& value) {
  if constexpr (std::is_same_v<T, Encoding> || std::is_same_v<T, bool>) {
    const int last = std::is_same_v<T, bool> ? 1 : static_cast<int>(Encoding::kBits);
    for (int number = 0; number <= last; ++number) {
      value = static_cast<T>(number);
      if (ToText(value) == text) return true;
    }
    return false;
  } else {
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    return error == std::errc() && end == text.data() + text.size();
  }
}

}  // namespace

std::string FormatSettings(FileSettings settings) {
  std::string text;
  for (const OptionField& field : OptionTable()) {
    // An index that names no refinement stays readable where that option is unknown.
    if (&field == FindOption("refinement") && settings.options.refinement == Refinement::kAuto) {
      continue;
    }
    absl::StrAppend(&text, field.name, "=", field.GetText(settings.options), "\n");
  }
  ForEachState(settings, [&](const char* name, const auto& value) {
    // An index without rotated codes stays readable where that name is unknown.
    if (settings.form.codes.rotated == 0 && name == kRotatedComponents) return;
    absl::StrAppend(&text, name, "=", ToText(value), "\n");
  });
  return text;
}

absl::StatusOr<FileSettings> ParseSettings(std::string_view text) {
  FileSettings settings;
  for (const absl::string_view line :
       absl::StrSplit(absl::string_view(text.data(), text.size()), '\n', absl::SkipEmpty())) {
    // The line may go into a message, so it is made printable.
    const std::pair<std::string, std::string> parts =
        absl::StrSplit(absl::CEscape(line), absl::MaxSplits('=', 1));
    if (const OptionField* const field = FindOption(parts.first)) {
      CREG_RETURN_IF_ERROR(field->SetText(parts.second, settings.options));
      continue;
    }
    bool understood = false;
    ForEachState(settings, [&](const char* name, auto& value) {
      if (parts.first == name) understood = FromText(parts.second, value);
    });
    if (!understood) {
      return absl::DataLossError(absl::StrCat("this creg does not know \"", parts.first, "=",
                                              parts.second, "\"; a later one may have written it"));
    }
  }
  return settings;
}

}  // namespace creg
