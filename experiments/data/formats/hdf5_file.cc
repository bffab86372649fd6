#include "experiments/data/formats/hdf5_file.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "experiments/data/formats/errors.h"

namespace creg::experiments {
namespace {

constexpr size_t kMaxTextBytes = 1 << 16;

Hdf5Id FloatType(size_t bytes) {
  if (bytes == 8) return Hdf5Id(H5Tcopy(H5T_IEEE_F64LE));
  if (bytes != 4 && bytes != 2) return Hdf5Id();
  Hdf5Id type(H5Tcopy(H5T_IEEE_F32LE));
  if (bytes == 2) {  // HDF5 1.10 has no name for float16.
    H5Tset_fields(type.get(), 15, 10, 5, 0, 10);
    H5Tset_size(type.get(), 2);
    H5Tset_ebias(type.get(), 15);
  }
  return type;
}

Hdf5Id IntegerType(size_t bytes, bool is_signed) {
  if (bytes == 1) return Hdf5Id(H5Tcopy(is_signed ? H5T_STD_I8LE : H5T_STD_U8LE));
  if (bytes == 2) return Hdf5Id(H5Tcopy(is_signed ? H5T_STD_I16LE : H5T_STD_U16LE));
  if (bytes == 4) return Hdf5Id(H5Tcopy(is_signed ? H5T_STD_I32LE : H5T_STD_U32LE));
  if (bytes == 8) return Hdf5Id(H5Tcopy(is_signed ? H5T_STD_I64LE : H5T_STD_U64LE));
  return Hdf5Id();
}

}  // namespace

void StartHdf5() {
  // Its exit handler can crash on a file that failed to close, as on a full disk.
  [[maybe_unused]] static const herr_t once = H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

std::string LastHdf5Error() {
  std::string cause = "unknown error";
  const auto keep_innermost = [](unsigned depth, const H5E_error2_t* error, void* out) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(out) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, &cause);
  return cause.substr(0, cause.find('\n'));
}

absl::StatusOr<Hdf5Id> OpenHdf5File(const std::string& path) {
  StartHdf5();
  Hdf5Id file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
  if (file.valid()) return file;
  const std::string cause = LastHdf5Error();
  if (cause.find("truncated") != std::string::npos) {
    return BadInput(path, "is cut short, as by an unfinished download (", cause, ")");
  }
  return BadInput(path, "is not a readable HDF5 file: ", cause);
}

std::vector<std::string> ListHdf5Datasets(const Hdf5Id& file) {
  std::vector<std::string> names;
  const auto add = [](hid_t root, const char* name, const H5L_info_t* link, void* out) -> herr_t {
    // One that cannot be opened is listed too, so that its reader can say why.
    if (link->type != H5L_TYPE_EXTERNAL && !Hdf5Id(H5Gopen2(root, name, H5P_DEFAULT)).valid() &&
        !Hdf5Id(H5Topen2(root, name, H5P_DEFAULT)).valid()) {
      static_cast<std::vector<std::string>*>(out)->emplace_back(name);
    }
    return 0;
  };
  H5Lvisit(file.get(), H5_INDEX_NAME, H5_ITER_INC, add, &names);
  return names;
}

std::optional<std::string> ReadHdf5Text(const Hdf5Id& file, const char* attribute) {
  const Hdf5Id handle(H5Aopen(file.get(), attribute, H5P_DEFAULT));
  if (!handle.valid()) return std::nullopt;
  const Hdf5Id type(H5Aget_type(handle.get()));
  const Hdf5Id space(H5Aget_space(handle.get()));
  if (H5Tget_class(type.get()) != H5T_STRING || H5Sget_simple_extent_npoints(space.get()) != 1 ||
      H5Tget_size(type.get()) > kMaxTextBytes) {
    return std::nullopt;
  }
  std::string text;
  if (H5Tis_variable_str(type.get()) > 0) {
    char* value = nullptr;
    if (H5Aread(handle.get(), type.get(), &value) < 0 || value == nullptr) return std::nullopt;
    text = value;
    H5free_memory(value);
  } else {
    text.resize(H5Tget_size(type.get()));
    if (H5Aread(handle.get(), type.get(), text.data()) < 0) return std::nullopt;
    text.resize(std::min(text.size(), text.find('\0')));
  }
  absl::StripAsciiWhitespace(&text);
  return text;
}

std::string Hdf5DistanceName(Metric metric) {
  if (metric == Metric::kL2) return "euclidean";
  return metric == Metric::kCosine ? "angular" : MetricName(metric);
}

std::optional<ElementType> ElementTypeOfHdf5(const Hdf5Id& type) {
  using Kind = ElementType::Kind;
  const H5T_class_t type_class = H5Tget_class(type.get());
  if (type_class == H5T_ENUM && H5Tget_nmembers(type.get()) == 2)
    return kUint8;  // h5py's booleans.
  if (type_class != H5T_FLOAT && type_class != H5T_INTEGER) return std::nullopt;
  Kind kind = Kind::kFloat;
  if (type_class == H5T_INTEGER) {
    kind = H5Tget_sign(type.get()) == H5T_SGN_NONE ? Kind::kUnsigned : Kind::kSigned;
  }
  return ElementType{kind, H5Tget_size(type.get()), H5Tget_order(type.get()) == H5T_ORDER_BE};
}

Hdf5Id Hdf5TypeOf(ElementType type) {
  Hdf5Id id = type.kind == ElementType::Kind::kFloat
                  ? FloatType(type.bytes)
                  : IntegerType(type.bytes, type.kind == ElementType::Kind::kSigned);
  if (id.valid() && type.big_endian) H5Tset_order(id.get(), H5T_ORDER_BE);
  return id;
}

std::vector<hsize_t> Hdf5Shape(const Hdf5Id& dataset) {
  const Hdf5Id space(H5Dget_space(dataset.get()));
  std::vector<hsize_t> shape(std::max(0, H5Sget_simple_extent_ndims(space.get())));
  H5Sget_simple_extent_dims(space.get(), shape.data(), nullptr);
  return shape;
}

Hdf5Rows SelectHdf5Rows(const Hdf5Id& dataset, size_t first, size_t count) {
  std::vector<hsize_t> extent = Hdf5Shape(dataset);
  std::vector<hsize_t> start(extent.size());
  if (!extent.empty()) {
    start[0] = first;
    extent[0] = count;
  }
  Hdf5Rows rows{Hdf5Id(H5Screate_simple(extent.size(), extent.data(), nullptr)),
                Hdf5Id(H5Dget_space(dataset.get()))};
  H5Sselect_hyperslab(rows.in_file.get(), H5S_SELECT_SET, start.data(), nullptr, extent.data(),
                      nullptr);
  return rows;
}

}  // namespace creg::experiments
