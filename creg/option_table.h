#ifndef CREG_OPTION_TABLE_H_
#define CREG_OPTION_TABLE_H_

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "creg/options.h"

namespace creg {

// The fields of IndexOptions by name. Validation, the index file, Python, the command line and the
// benchmark all read this one list, so a new option is added here and nowhere else.

// An enumeration's value is its name.
using OptionValue = std::variant<bool, uint64_t, double, std::string>;

struct OptionField {
  enum class Purpose { kVectors, kGraph, kExtension, kRefinement, kSearch };

  // Always gives the same alternative for one field.
  OptionValue Get(const IndexOptions& options) const;

  // Refuses another alternative than Get() gives, and a value out of range. A choice may be written
  // in any case.
  absl::Status Set(const OptionValue& value, IndexOptions& options) const;

  // The same two for values as text. Text from the one gives the other the same bits.
  std::string GetText(const IndexOptions& options) const;
  absl::Status SetText(std::string_view text, IndexOptions& options) const;

  const char* name;
  Purpose purpose;
  std::variant<bool IndexOptions::*, uint32_t IndexOptions::*, uint64_t IndexOptions::*,
               float IndexOptions::*, Metric IndexOptions::*, DataType IndexOptions::*,
               Codes IndexOptions::*, Scheme IndexOptions::*, Geometry IndexOptions::*,
               Refinement IndexOptions::*>
      member;
  const char* help;
  double min = 0;
  double max = 0;
  std::vector<std::string> choices = {};  // In the order of the enumeration's values.
};

// Grouped by purpose. Only the distance function is missing, which has no value to name.
std::span<const OptionField> OptionTable();

// Returns null for an unknown name.
const OptionField* FindOption(std::string_view name);

}  // namespace creg

#endif  // CREG_OPTION_TABLE_H_
