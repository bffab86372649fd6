#ifndef EXPERIMENTS_DATA_CONVERT_H_
#define EXPERIMENTS_DATA_CONVERT_H_

#include <functional>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "creg/metric.h"
#include "experiments/data/progress.h"

namespace creg::experiments {

struct ConvertOptions {
  std::string input;
  std::string output;  // Its extension picks the format.
  // Only HDF5 output holds queries and truth. Empty: those in `input`, if any.
  std::string queries_path = {};
  std::string truth_path = {};
  // Names inside HDF5 files. Empty: the usual ones.
  std::string base_key = {};
  std::string queries_key = {};
  std::string truth_key = {};
  int truth_id_base = 0;                        // Of the input. The output counts from 0.
  std::optional<Metric> metric = std::nullopt;  // Unset: the input's, or else L2.
  // As in DatasetSource.
  size_t hold_out = 0;
  std::string columns = {};
  std::string queries_columns = {};
  std::string format = {};
  // Is told what was taken from each file, wherever there was a choice.
  std::function<void(const std::string& report)> tell = [](const std::string&) {};
};

// Streams, and writes atomically. Refuses a value that an integer format cannot hold exactly.
absl::Status ConvertFile(const ConvertOptions& options, const ProgressCallback& progress);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_CONVERT_H_
