#ifndef EXPERIMENTS_DATA_FORMATS_UNPACKING_H_
#define EXPERIMENTS_DATA_FORMATS_UNPACKING_H_

#include <string>

#include "absl/status/statusor.h"
#include "experiments/data/formats/file_format.h"
#include "experiments/data/formats/matrix.h"

// Formats that are first turned into a plain file, by the libraries that are made for them.

namespace creg::experiments {

absl::Status Gunzip(const std::string& path, const std::string& out_path);

// Writes the source's matrix as .npy, with tools/creg_tools/unpack. Gives a remark on what it took.
absl::StatusOr<std::string> UnpackToNpy(const MatrixSource& source, const FileFormat& format,
                                        const std::string& out_path);

// Whether such a file holds the source's key, or a usual name for its role.
bool ContainerHolds(const MatrixSource& source, const FileFormat& format);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_UNPACKING_H_
