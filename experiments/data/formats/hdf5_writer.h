#ifndef EXPERIMENTS_DATA_FORMATS_HDF5_WRITER_H_
#define EXPERIMENTS_DATA_FORMATS_HDF5_WRITER_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/base/file.h"
#include "experiments/data/formats/element_type.h"
#include "experiments/data/formats/hdf5_file.h"

namespace creg::experiments {

// An HDF5 file that appears at its path, whole, on Commit(). Datasets are uncompressed.
class Hdf5Writer {
 public:
  // h5py reads these as str, int64, float64 and bool.
  using Attribute = std::variant<std::string, int64_t, double, bool>;

  static absl::StatusOr<Hdf5Writer> Create(const std::string& path);

  absl::Status SetAttributes(const std::map<std::string, Attribute>& attributes);

  absl::Status AddDataset(const std::string& key, ElementType type,
                          const std::vector<hsize_t>& shape);

  // `values` are of the given type; HDF5 converts them to the dataset's.
  absl::Status WriteRows(const std::string& key, size_t first, size_t count, ElementType type,
                         const void* values);

  // For reading back what has been written, faster than HDF5 would a row at a time.
  struct Written {
    InputFile file;
    uint64_t offset;
  };
  absl::StatusOr<Written> Reopen(const std::string& key);

  absl::Status Commit();

 private:
  Hdf5Writer(std::string path, AtomicFile atomic, Hdf5Id file)
      : path_(std::move(path)), atomic_(std::move(atomic)), file_(std::move(file)) {}

  absl::Status Check(bool succeeded) const;
  absl::Status SetAttribute(const std::string& name, const Hdf5Id& type, const void* value);

  std::string path_;
  AtomicFile atomic_;
  Hdf5Id file_;
  std::map<std::string, Hdf5Id> datasets_;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_HDF5_WRITER_H_
