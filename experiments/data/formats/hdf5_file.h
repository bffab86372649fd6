#ifndef EXPERIMENTS_DATA_FORMATS_HDF5_FILE_H_
#define EXPERIMENTS_DATA_FORMATS_HDF5_FILE_H_

#include <hdf5.h>

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/metric.h"
#include "experiments/data/formats/element_type.h"

// A thin layer over HDF5's C interface: ownership, and errors as statuses.

namespace creg::experiments {

// Owns an HDF5 identifier of any kind. A failed call gives an invalid one.
class Hdf5Id {
 public:
  explicit Hdf5Id(hid_t id = H5I_INVALID_HID) : id_(id) {}
  Hdf5Id(Hdf5Id&& other) noexcept : id_(other.Release()) {}
  Hdf5Id& operator=(Hdf5Id&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Hdf5Id() {
    if (valid()) H5Idec_ref(id_);
  }

  hid_t get() const { return id_; }
  bool valid() const { return id_ >= 0; }
  hid_t Release() { return std::exchange(id_, H5I_INVALID_HID); }

 private:
  hid_t id_;
};

// Call before any other use of HDF5: it stops the library from printing its errors.
void StartHdf5();

// The innermost cause of the failure of the last HDF5 call.
std::string LastHdf5Error();

absl::StatusOr<Hdf5Id> OpenHdf5File(const std::string& path);

// The paths of all datasets, in order of name, and of anything else that cannot be opened.
std::vector<std::string> ListHdf5Datasets(const Hdf5Id& file);

// A fixed- or variable-length string on the root; nothing if there is no such string.
std::optional<std::string> ReadHdf5Text(const Hdf5Id& file, const char* attribute);

// The value of the attribute `distance`.
std::string Hdf5DistanceName(Metric metric);

// Nothing for strings, compounds and other things that are not numbers.
std::optional<ElementType> ElementTypeOfHdf5(const Hdf5Id& type);

// The IEEE or two's complement type, if HDF5 can describe it.
Hdf5Id Hdf5TypeOf(ElementType type);

std::vector<hsize_t> Hdf5Shape(const Hdf5Id& dataset);

// The spaces in which whole rows of a dataset are read or written.
struct Hdf5Rows {
  Hdf5Id in_memory;
  Hdf5Id in_file;
};
Hdf5Rows SelectHdf5Rows(const Hdf5Id& dataset, size_t first, size_t count);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_HDF5_FILE_H_
