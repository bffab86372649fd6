#ifndef EXPERIMENTS_DATA_INSPECT_H_
#define EXPERIMENTS_DATA_INSPECT_H_

#include <string>

#include "absl/status/statusor.h"
#include "experiments/data/matrix_reader.h"

namespace creg::experiments {

// Reads the whole file and describes it as indented JSON; docs/data-formats.md lists the fields.
absl::StatusOr<std::string> InspectFile(const MatrixSource& source);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_INSPECT_H_
