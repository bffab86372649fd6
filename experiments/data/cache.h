#ifndef EXPERIMENTS_DATA_CACHE_H_
#define EXPERIMENTS_DATA_CACHE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "experiments/data/matrix_reader.h"
#include "experiments/data/progress.h"

namespace creg::experiments {

// An .fbin file in the cache.
struct CachedVectors {
  std::string path;
  size_t count = 0;
  size_t dimension = 0;
  std::string checksum;                         // Of the dimension and the first `count` rows.
  std::optional<Metric> metric = std::nullopt;  // What the source declared.
  std::string report = {};                      // See MatrixReader::Report().
};

// Files that are named for their content and appear atomically, so that any number of runs can
// share them without locks. Each is checked against its checksum before use, and whatever is
// missing or damaged is made again.
class DataCache {
 public:
  explicit DataCache(std::string folder) : folder_(std::move(folder)) {}

  // Reads and checks the source, unless it is known not to have changed since that was last done.
  absl::StatusOr<CachedVectors> Import(const MatrixSource& source,
                                       const ProgressCallback& progress) const;

  absl::StatusOr<CachedVectors> Shuffle(const CachedVectors& vectors, uint64_t seed) const;

  // The same file, with the count and checksum of its first rows.
  absl::StatusOr<CachedVectors> FirstRows(const CachedVectors& vectors, size_t count) const;

  absl::StatusOr<CachedVectors> Store(std::span<const float> values, size_t dimension) const;

  // A little text, under a key that states everything it depends on.
  std::optional<std::string> ReadNote(const std::string& key) const;
  absl::Status WriteNote(const std::string& key, const std::string& note) const;

  // Where the .ibin files of the truth that `key` describes are, one for each width.
  std::string TruthPath(const std::string& key, size_t width) const;
  std::vector<std::string> TruthFiles(const std::string& key) const;
  bool IsIntactTruth(const std::string& path) const;
  absl::Status WriteTruth(const std::string& key, std::span<const uint32_t> ids,
                          size_t width) const;

 private:
  class VectorWriter;

  std::optional<CachedVectors> Recall(const std::string& key) const;
  absl::Status Remember(const std::string& key, const CachedVectors& vectors) const;

  std::string folder_;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_CACHE_H_
