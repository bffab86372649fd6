#include "experiments/data/formats/text_sample.h"

#include <string_view>

#include "absl/strings/ascii.h"
#include "creg/base/status_macros.h"
#include "experiments/data/formats/errors.h"
#include "experiments/data/formats/matrix.h"
#include "experiments/data/formats/text_fields.h"

namespace creg::experiments {
namespace {

// "1,234.5" and "(3)" are numbers in a spelling that is refused; dates and words are labels.
bool IsText(const std::string& field) {
  if (IsNumber(field)) return false;
  const size_t first_digit = std::ranges::find_if(field, absl::ascii_isdigit) - field.begin();
  return first_digit == field.size() ||
         field.find_first_of("-/:_", first_digit) < field.size() - 1 || field.starts_with('"') ||
         std::ranges::any_of(field, absl::ascii_isalpha);
}

}  // namespace

const std::string& SampleRecord::operator[](size_t column) const {
  static const std::string none;
  return column < fields.size() ? fields[column] : none;
}

absl::StatusOr<std::vector<SampleRecord>> ReadSample(const InputFile& file, char delimiter) {
  std::vector<SampleRecord> sample;
  TextRecords records(file, delimiter);
  // However wide they are, a few records are needed to tell a header from the rest.
  for (size_t bytes = 0;
       sample.size() < kSampleRecords && (bytes < kSampleBytes || sample.size() < 4);) {
    CREG_ASSIGN_OR_RETURN(const bool has_record, records.Next());
    if (!has_record) break;
    if (records.fields().size() > 2 * kMaxColumns) {
      return BadInput(file.path(), "line ", records.line(), " has ", records.fields().size(),
                      " fields; the limit on dimension is ", kMaxColumns);
    }
    sample.push_back({records.line(), {records.fields().begin(), records.fields().end()}});
    for (const std::string_view field : records.fields()) bytes += field.size() + 1;
  }
  return sample;
}

size_t UsualWidth(SampleRecords rows) {
  size_t usual = 0;
  std::ptrdiff_t most = 0;
  for (const SampleRecord& candidate : rows) {
    const auto count = std::count_if(rows.begin(), rows.end(), [&](const SampleRecord& row) {
      return row.fields.size() == candidate.fields.size();
    });
    if (count > most) {
      most = count;
      usual = candidate.fields.size();
    }
  }
  return usual;
}

bool IsNumber(const std::string& field) { return ParseNumber(field, true).has_value(); }

bool HasPoint(const std::string& field) { return field.find_first_of(".,eE") != std::string::npos; }

bool IsTextColumn(SampleRecords rows, size_t column) {
  return Mostly(rows, [&](const SampleRecord& row) { return IsText(row[column]); });
}

bool IsLabelName(const std::string& given) {
  constexpr std::string_view kNames[] = {
      "",     "#",    "id",    "idx",   "index", "key",   "row",    "no",       "label",
      "name", "word", "token", "class", "text",  "title", "target", "category", "unnamed: 0"};
  const std::string name = absl::AsciiStrToLower(given);
  return std::find(std::begin(kNames), std::end(kNames), name) != std::end(kNames) ||
         name.ends_with("_id") || name.ends_with(" id");
}

bool IsVectorName(const std::string& given) {
  const std::string name = absl::AsciiStrToLower(given);
  for (const char* word : {"embedding", "embeddings", "vector", "vectors"}) {
    if (name == word || name.ends_with(std::string("_") + word)) return true;
  }
  return name == "emb" || name == "vec";
}

}  // namespace creg::experiments
