#ifndef BASELINES_WORKER_FILTERS_H_
#define BASELINES_WORKER_FILTERS_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "baselines/filterer.h"

namespace creg::baselines {

// The files of the protocol's "filters".
absl::StatusOr<std::vector<RowMask>> ReadMasks(const std::string& path, size_t base_count);
absl::StatusOr<std::vector<uint32_t>> ReadChoices(const std::string& path, size_t mask_count);

}  // namespace creg::baselines

#endif  // BASELINES_WORKER_FILTERS_H_
