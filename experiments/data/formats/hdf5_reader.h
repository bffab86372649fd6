#ifndef EXPERIMENTS_DATA_FORMATS_HDF5_READER_H_
#define EXPERIMENTS_DATA_FORMATS_HDF5_READER_H_

#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "creg/metric.h"
#include "experiments/data/formats/hdf5_file.h"
#include "experiments/data/formats/matrix.h"

namespace creg::experiments {

// The source's key if the file holds it; without a key, the first usual name that it holds.
std::optional<std::string> FindHdf5Key(const Hdf5Id& file, const MatrixSource& source);

// From the attribute `distance`, if there is one. Refuses Jaccard and the like.
absl::StatusOr<std::optional<Metric>> ReadHdf5Metric(const Hdf5Id& file, const std::string& path);

absl::StatusOr<std::unique_ptr<MatrixReader>> OpenHdf5Matrix(const MatrixSource& source);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_HDF5_READER_H_
