#include "baselines/worker/filters.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "creg/base/file.h"
#include "creg/base/status_macros.h"

namespace creg::baselines {

absl::StatusOr<std::vector<RowMask>> ReadMasks(const std::string& path, size_t base_count) {
  CREG_ASSIGN_OR_RETURN(const InputFile file, InputFile::Open(path));
  if (file.size() == 0 || file.size() % base_count != 0) {
    return absl::DataLossError(
        absl::StrCat(path, ": does not hold masks of ", base_count, " rows"));
  }
  std::vector<RowMask> masks(file.size() / base_count, RowMask(base_count));
  for (size_t i = 0; i < masks.size(); ++i) {
    CREG_RETURN_IF_ERROR(file.ReadAt(i * base_count, masks[i].data(), base_count));
  }
  return masks;
}

absl::StatusOr<std::vector<uint32_t>> ReadChoices(const std::string& path, size_t mask_count) {
  CREG_ASSIGN_OR_RETURN(const InputFile file, InputFile::Open(path));
  std::vector<uint32_t> choices(file.size() / sizeof(uint32_t));
  CREG_RETURN_IF_ERROR(file.ReadAt(0, choices.data(), choices.size() * sizeof(uint32_t)));
  if (std::ranges::any_of(choices, [&](uint32_t choice) { return choice >= mask_count; })) {
    return absl::DataLossError(
        absl::StrCat(path, ": names a mask beyond the ", mask_count, " that there are"));
  }
  return choices;
}

}  // namespace creg::baselines
