#include "creg/option_table.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <type_traits>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace creg {
namespace {

// These limits lie far above any useful setting. They keep a typing error from hanging a build.
constexpr double kMaxCandidates = 100000;
constexpr double kMaxEps = 100;
constexpr double kMaxRounds = 1000;

std::vector<OptionField> MakeTable() {
  using enum OptionField::Purpose;
  using O = IndexOptions;
  // clang-format off
  return {
      {"dimension", kVectors, &O::dimension, "components of a vector", 1, kMaxDimension},
      {"metric", kVectors, &O::metric, "how far apart two vectors are", 0, 0,
       {"l2", "cosine", "ip", "custom", "hamming"}},
      {"dtype", kVectors, &O::dtype, "how components are stored", 0, 0,
       {"float32", "float16", "int8", "uint8"}},
      {"codes", kVectors, &O::codes, "search on bytes or short codes, which is faster", 0, 0,
       {"none", "auto", "8bit", "4bit"}},

      {"degree", kGraph, &O::degree, "edges per vertex; even", 4, kMaxDegree},
      {"seed", kGraph, &O::seed, "the same seed and threads give the same index", 0, 0x1p64},
      {"geometry", kGraph, &O::geometry, "what the graph is built on under ip", 0, 0,
       {"auto", "plain", "lifted"}},
      {"locality_order", kGraph, &O::locality_order,
       "store and insert near vectors together; not the paper's"},

      {"scheme", kExtension, &O::scheme, "which edge gives way to a new vertex", 0, 0,
       {"A", "B", "C", "D"}},
      {"check_mrng", kExtension, &O::check_mrng, "prefer neighbours that pass the MRNG check"},
      {"extend_k", kExtension, &O::extend_k, "candidates per insertion; 0 is twice the degree",
       0, kMaxCandidates},
      {"extend_eps", kExtension, &O::extend_eps, "range of the insertion's search", -0.5, kMaxEps},

      {"refinement", kRefinement, &O::refinement,
       "local swaps, or Algorithm 5 as printed or as its authors ran it", 0, 0,
       {"auto", "local", "printed", "authors", "longest-edge"}},
      {"local_refinement", kRefinement, &O::local_refinement,
       "whether the refinement auto means local, or else printed"},
      {"refine_all_edges", kRefinement, &O::refine_all_edges,
       "run Algorithm 5, on edges that pass the MRNG check too"},
      {"optimize_k", kRefinement, &O::optimize_k, "candidates per swap; 0 is the degree",
       0, kMaxCandidates},
      {"optimize_eps", kRefinement, &O::optimize_eps, "range of the swap's search", -0.5, kMaxEps},
      {"optimize_rounds", kRefinement, &O::optimize_rounds, "swaps tried per edge", 1, kMaxRounds},

      {"entry_vertices", kSearch, &O::entry_vertices,
       "vertices a search starts from; the paper has 1", 1, kMaxCandidates},
      {"look_ahead", kSearch, &O::look_ahead,
       "pick each vertex of a search a step early; not the paper's"},
      {"paper_range", kSearch, &O::paper_range,
       "stop by the paper's rule alone, and do not calibrate unasked"},
  };
  // clang-format on
}

// The shortest text that reads back as the same number.
std::string ShortestText(auto number) {
  std::array<char, 32> text;
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), number).ptr};
}

template <typename T>
bool ParseWhole(std::string_view text, T& number) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size();
}

std::string ToText(const OptionValue& value) {
  if (const bool* flag = std::get_if<bool>(&value)) return *flag ? "true" : "false";
  if (const uint64_t* count = std::get_if<uint64_t>(&value)) return ShortestText(*count);
  if (const double* real = std::get_if<double>(&value)) return ShortestText(*real);
  return std::get<std::string>(value);
}

absl::Status Refusal(const OptionField& field, const std::string& given) {
  const OptionValue kind = field.Get({});
  std::string wanted = absl::StrCat("from ", field.min, " to ", field.max);
  if (std::holds_alternative<bool>(kind)) wanted = "true or false";
  if (!field.choices.empty()) wanted = "one of " + absl::StrJoin(field.choices, ", ");
  if (field.max == 0x1p64) wanted = absl::StrCat("from 0 to ", UINT64_MAX);
  return absl::InvalidArgumentError(absl::StrCat(field.name, " must be ", wanted, ", not ", given));
}

// Returns whether the value is one that the field can take.
template <typename T>
bool Assign(const OptionField& field, const OptionValue& value, T& target) {
  if constexpr (std::is_enum_v<T>) {
    const auto* const text = std::get_if<std::string>(&value);
    const auto choice = std::ranges::find_if(field.choices, [&](const std::string& name) {
      return text != nullptr && absl::EqualsIgnoreCase(name, *text);
    });
    if (choice == field.choices.end()) return false;
    target = static_cast<T>(choice - field.choices.begin());
  } else if constexpr (std::is_same_v<T, bool>) {
    if (!std::holds_alternative<bool>(value)) return false;
    target = std::get<bool>(value);
  } else {
    const auto* const number =
        std::get_if<std::conditional_t<std::is_integral_v<T>, uint64_t, double>>(&value);
    if (number == nullptr || !(*number >= field.min && *number <= field.max)) return false;
    target = static_cast<T>(*number);
  }
  return true;
}

}  // namespace

OptionValue OptionField::Get(const IndexOptions& options) const {
  const auto read = [&]<typename T>(T IndexOptions::*pointer) -> OptionValue {
    const T value = options.*pointer;
    if constexpr (std::is_enum_v<T>) {
      const auto number = static_cast<size_t>(value);
      return number < choices.size() ? choices[number] : absl::StrCat(static_cast<int>(value));
    } else if constexpr (std::is_same_v<T, float>) {
      double plain = 0;  // It is 0.1 for 0.1f, where a cast would give 0.10000000149.
      ParseWhole(ShortestText(value), plain);
      return plain;
    } else {
      return std::conditional_t<std::is_same_v<T, bool>, bool, uint64_t>{value};
    }
  };
  return std::visit(read, member);
}

absl::Status OptionField::Set(const OptionValue& value, IndexOptions& options) const {
  const auto assign = [&](auto pointer) { return Assign(*this, value, options.*pointer); };
  return std::visit(assign, member) ? absl::OkStatus() : Refusal(*this, ToText(value));
}

std::string OptionField::GetText(const IndexOptions& options) const { return ToText(Get(options)); }

absl::Status OptionField::SetText(std::string_view text, IndexOptions& options) const {
  OptionValue value = Get(options);
  const auto parse = [&]<typename T>(T& parsed) {
    if constexpr (std::is_same_v<T, std::string>) {
      parsed = text;
      return true;
    } else if constexpr (std::is_same_v<T, bool>) {
      parsed = text == "true";
      return parsed || text == "false";
    } else {
      return ParseWhole(text, parsed);
    }
  };
  return std::visit(parse, value) ? Set(value, options) : Refusal(*this, std::string(text));
}

std::span<const OptionField> OptionTable() {
  static const auto* const table = new std::vector<OptionField>(MakeTable());
  return *table;
}

const OptionField* FindOption(std::string_view name) {
  const auto field = std::ranges::find(OptionTable(), name, &OptionField::name);
  return field == OptionTable().end() ? nullptr : &*field;
}

}  // namespace creg
