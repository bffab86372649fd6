#include "experiments/data/formats/hdf5_reader.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "creg/base/status_macros.h"
#include "experiments/data/formats/errors.h"

namespace creg::experiments {
namespace {

constexpr size_t kMaxChunkCacheBytes = size_t{1} << 30;
constexpr size_t kMaxNamesShown = 20;

std::vector<std::string> WantedKeys(const MatrixSource& source) {
  if (!source.key.empty()) return {source.key.substr(source.key.starts_with('/') ? 1 : 0)};
  return UsualNames(source.role);
}

// The only dataset that could be a matrix, if there is just one.
std::optional<std::string> LoneMatrix(const Hdf5Id& file) {
  std::vector<std::string> keys = ListHdf5Datasets(file);
  std::erase_if(keys, [&](const std::string& key) {
    const Hdf5Id dataset(H5Dopen2(file.get(), key.c_str(), H5P_DEFAULT));
    return dataset.valid() && (Hdf5Shape(dataset).size() != 2 ||
                               !ElementTypeOfHdf5(Hdf5Id(H5Dget_type(dataset.get()))));
  });
  return keys.size() == 1 ? std::optional(keys[0]) : std::nullopt;
}

absl::Status MissingKey(const Hdf5Id& file, const MatrixSource& source) {
  const auto quote = [](std::string* out, const std::string& name) { *out += Quoted(name); };
  std::vector<std::string> held = ListHdf5Datasets(file);
  held.resize(std::min(held.size(), kMaxNamesShown));
  return absl::NotFoundError(absl::StrCat(
      source.path, ": has no dataset ", absl::StrJoin(WantedKeys(source), " or ", quote),
      "; it holds ", held.empty() ? "none" : absl::StrJoin(held, ", ", quote),
      held.empty() ? "" : "; name one as the key"));
}

// Reading a few rows at a time would unpack each chunk over and over, unless the cache holds every
// chunk that a row crosses.
Hdf5Id AccessWithChunkCache(const Hdf5Id& creation, const MatrixInfo& info) {
  Hdf5Id access(H5Pcreate(H5P_DATASET_ACCESS));
  hsize_t chunk[2] = {};
  if (H5Pget_layout(creation.get()) == H5D_CHUNKED && H5Pget_chunk(creation.get(), 2, chunk) == 2 &&
      chunk[1] > 0) {
    const size_t across = (info.columns + chunk[1] - 1) / chunk[1];
    const size_t bytes = (across + 1) * chunk[0] * chunk[1] * info.element_type.bytes;
    H5Pset_chunk_cache(access.get(), 8 * across + 521, std::min(bytes, kMaxChunkCacheBytes), 1.0);
  }
  return access;
}

class Hdf5Reader : public MatrixReader {
 public:
  Hdf5Reader(const MatrixInfo& info, Hdf5Id dataset)
      : MatrixReader(info), dataset_(std::move(dataset)), type_(Hdf5TypeOf(info.element_type)) {
    // HDF5's own conversion is slow for float16, so it gets only the unusual types.
    if (!type_.valid() || H5Tequal(type_.get(), Hdf5Id(H5Dget_type(dataset_.get())).get()) <= 0) {
      read_as_ = kFloat64;
      type_ = Hdf5TypeOf(read_as_);
    }
  }

 private:
  absl::Status ReadRows(size_t first, size_t count, double* out) override {
    bytes_.resize(count * columns() * read_as_.bytes);
    const Hdf5Rows rows = SelectHdf5Rows(dataset_, first, count);
    if (H5Dread(dataset_.get(), type_.get(), rows.in_memory.get(), rows.in_file.get(), H5P_DEFAULT,
                bytes_.data()) < 0) {
      return BadInput(name(), "cannot read from row ", first, " on: ", LastHdf5Error());
    }
    DecodeElements(read_as_, bytes_.data(), count * columns(), out);
    return absl::OkStatus();
  }

  Hdf5Id dataset_;  // Keeps its file open.
  Hdf5Id type_;
  ElementType read_as_ = element_type();
  std::vector<char> bytes_;
};

// The cache watches one file for changes, so the numbers must be in that one.
absl::Status CheckStorage(const Hdf5Id& dataset, const Hdf5Id& creation, const MatrixInfo& info) {
  if (H5Pget_layout(creation.get()) == H5D_VIRTUAL || H5Pget_external_count(creation.get()) > 0) {
    return BadInput(info.name, "keeps its numbers in other files; copy them into one");
  }
  if (H5Dget_storage_size(dataset.get()) == 0) {
    return BadInput(info.name, "was created but never written");
  }
  for (int i = 0; i < H5Pget_nfilters(creation.get()); ++i) {
    char name[64] = {};
    const H5Z_filter_t filter =
        H5Pget_filter2(creation.get(), i, nullptr, nullptr, nullptr, sizeof(name), name, nullptr);
    if (H5Zfilter_avail(filter) <= 0) {
      return BadInput(info.name, "is compressed with ", Quoted(name),
                      ", which this HDF5 library lacks; save it with gzip or none");
    }
  }
  return absl::OkStatus();
}

}  // namespace

std::optional<std::string> FindHdf5Key(const Hdf5Id& file, const MatrixSource& source) {
  const std::vector<std::string> held = ListHdf5Datasets(file);
  for (const std::string& key : WantedKeys(source)) {
    if (std::find(held.begin(), held.end(), key) != held.end()) return key;
  }
  return std::nullopt;
}

absl::StatusOr<std::optional<Metric>> ReadHdf5Metric(const Hdf5Id& file, const std::string& path) {
  const std::string name = ReadHdf5Text(file, "distance").value_or("");
  if (name.empty()) return std::nullopt;
  if (absl::EqualsIgnoreCase(name, "normalized")) return Metric::kCosine;  // VIBE's unit vectors.
  if (const absl::StatusOr<Metric> metric = ParseMetric(name); metric.ok()) return *metric;
  return BadInput(path, "its distance ", Quoted(name),
                  " is not supported; only Euclidean, cosine, inner product and Hamming are");
}

absl::StatusOr<std::unique_ptr<MatrixReader>> OpenHdf5Matrix(const MatrixSource& source) {
  CREG_ASSIGN_OR_RETURN(const Hdf5Id file, OpenHdf5File(source.path));
  MatrixInfo info;
  CREG_ASSIGN_OR_RETURN(info.metric, ReadHdf5Metric(file, source.path));
  std::optional<std::string> key = FindHdf5Key(file, source);
  if (!key.has_value() && source.key.empty()) {
    key = LoneMatrix(file);
    info.remark = "it is the file's only matrix";
  }
  if (!key.has_value()) return MissingKey(file, source);
  info.name = absl::StrCat(source.path, ", dataset ", Quoted(*key));

  Hdf5Id dataset(H5Dopen2(file.get(), key->c_str(), H5P_DEFAULT));
  if (!dataset.valid()) {
    return BadInput(info.name, "cannot be opened (", LastHdf5Error(),
                    "); it is damaged, or too new for this HDF5 library: save it without "
                    "libver=\"latest\"");
  }
  const std::vector<hsize_t> shape = Hdf5Shape(dataset);
  if (shape.size() != 2) {
    return BadInput(info.name, "has the shape (", absl::StrJoin(shape, ", "),
                    "); rows x columns is needed");
  }
  const std::optional<ElementType> type = ElementTypeOfHdf5(Hdf5Id(H5Dget_type(dataset.get())));
  if (!type.has_value()) return BadInput(info.name, "holds neither floats nor integers");
  info.rows = shape[0];
  info.columns = shape[1];
  info.element_type = *type;
  CREG_RETURN_IF_ERROR(CheckShape(info));
  const Hdf5Id creation(H5Dget_create_plist(dataset.get()));
  CREG_RETURN_IF_ERROR(CheckStorage(dataset, creation, info));

  dataset = Hdf5Id();  // A chunk cache is set only by the first to open a dataset.
  dataset = Hdf5Id(H5Dopen2(file.get(), key->c_str(), AccessWithChunkCache(creation, info).get()));
  return std::make_unique<Hdf5Reader>(info, std::move(dataset));
}

}  // namespace creg::experiments
