#ifndef EXPERIMENTS_DATA_FORMATS_TEXT_SAMPLE_H_
#define EXPERIMENTS_DATA_FORMATS_TEXT_SAMPLE_H_

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/base/file.h"

// The first records of a text file, by which its layout is judged.

namespace creg::experiments {

struct SampleRecord {
  size_t line;
  std::vector<std::string> fields;

  // Empty past the end.
  const std::string& operator[](size_t column) const;
};
using SampleRecords = std::span<const SampleRecord>;

inline constexpr size_t kSampleRecords = 100;
inline constexpr size_t kSampleBytes = 1 << 20;

absl::StatusOr<std::vector<SampleRecord>> ReadSample(const InputFile& file, char delimiter);

// The commonest number of fields; the earliest wins a tie.
size_t UsualWidth(SampleRecords rows);

// Whether more than half of the rows pass, so that one mistyped row decides nothing.
bool Mostly(SampleRecords rows, const auto& passes) {
  return 2 * static_cast<size_t>(std::ranges::count_if(rows, passes)) > rows.size();
}

bool IsNumber(const std::string& field);
bool HasPoint(const std::string& field);

// Whether the column holds labels, such as words or dates.
bool IsTextColumn(SampleRecords rows, size_t column);

// Whether a header's name says that its column is not part of a vector.
bool IsLabelName(const std::string& given);
// Whether it says that its column is one.
bool IsVectorName(const std::string& given);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_TEXT_SAMPLE_H_
