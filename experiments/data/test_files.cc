#include "experiments/data/test_files.h"

#include <hdf5.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "creg/base/file.h"
#include "creg/base/random.h"
#include "creg/base/testing.h"

namespace creg::experiments {
namespace {

hid_t StoredType(const std::string& name) {
  const std::map<std::string, hid_t> types = {
      {"float16", H5T_IEEE_F32LE},   {"float32", H5T_IEEE_F32LE}, {"float64", H5T_IEEE_F64LE},
      {"float32be", H5T_IEEE_F32BE}, {"int32", H5T_STD_I32LE},    {"int64", H5T_STD_I64LE},
      {"uint8", H5T_STD_U8LE}};
  const hid_t type = H5Tcopy(types.at(name));
  if (name == "float16") {
    H5Tset_fields(type, 15, 10, 5, 0, 10);
    H5Tset_size(type, 2);
    H5Tset_ebias(type, 15);
  }
  return type;
}

void AddPart(hid_t file, const Hdf5Part& part, bool gzipped) {
  const hsize_t shape[] = {part.rows.size(), part.rows[0].size()};
  const hsize_t chunk[] = {(shape[0] + 2) / 3, (shape[1] + 1) / 2};
  const hid_t links = H5Pcreate(H5P_LINK_CREATE);
  H5Pset_create_intermediate_group(links, 1);
  const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
  if (gzipped) {
    H5Pset_chunk(creation, 2, chunk);
    H5Pset_deflate(creation, 1);
  }
  const hid_t space = H5Screate_simple(2, shape, nullptr);
  const hid_t type = StoredType(part.type);
  const hid_t dataset =
      H5Dcreate2(file, part.key.c_str(), type, space, links, creation, H5P_DEFAULT);
  EXPECT_GE(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT,
                     Flat<double>(part.rows).data()),
            0);
  for (const hid_t id : {dataset, type, space, creation, links}) H5Idec_ref(id);
}

void AddDistance(hid_t file, const Hdf5Style& style) {
  const hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, style.fixed_length_string ? style.distance.size() : H5T_VARIABLE);
  H5Tset_strpad(type, H5T_STR_NULLPAD);
  const hid_t space = H5Screate(H5S_SCALAR);
  const hid_t attribute = H5Acreate2(file, "distance", type, space, H5P_DEFAULT, H5P_DEFAULT);
  const char* text = style.distance.c_str();
  const void* value = style.fixed_length_string ? static_cast<const void*>(text) : &text;
  EXPECT_GE(H5Awrite(attribute, type, value), 0);
  for (const hid_t id : {attribute, space, type}) H5Idec_ref(id);
}

}  // namespace

Rows RandomRows(size_t count, size_t dimension, uint64_t seed, double scale, double offset) {
  Random random(seed);
  Rows rows(count, std::vector<double>(dimension));
  for (auto& row : rows) {
    for (double& value : row) {
      value = static_cast<float>(offset + scale * (2.0 * random.Uniform() - 1));
    }
  }
  return rows;
}

std::string MakeFile(const std::string& name, const std::string& content) {
  EXPECT_OK(WriteFileAtomically(TestPath(name), content));
  return TestPath(name);
}

std::string MakeHdf5(const std::string& name, const std::vector<Hdf5Part>& parts,
                     const Hdf5Style& style) {
  const hid_t file = H5Fcreate(TestPath(name).c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  for (const Hdf5Part& part : parts) AddPart(file, part, style.gzipped);
  if (!style.distance.empty()) AddDistance(file, style);
  EXPECT_GE(H5Fclose(file), 0);
  return TestPath(name);
}

absl::StatusOr<Rows> ReadAll(const MatrixSource& source) {
  CREG_ASSIGN_OR_RETURN(const std::unique_ptr<MatrixReader> reader, OpenMatrix(source));
  const size_t columns = reader->columns();
  std::vector<float> values(reader->rows() * columns);
  // In two calls, so that every format is also read from the middle.
  const size_t half = reader->rows() / 2;
  CREG_RETURN_IF_ERROR(reader->ReadFloats(half, values.data()));
  CREG_RETURN_IF_ERROR(reader->ReadFloats(reader->rows() - half, &values[half * columns]));
  Rows rows;
  for (auto row = values.begin(); row != values.end(); row += columns) {
    rows.emplace_back(row, row + columns);
  }
  return rows;
}

absl::StatusOr<Dataset> Prepare(const DatasetSource& source) {
  return PrepareDataset(source, TestPath("cache"), {});
}

DatasetSource SourceOf(const std::string& path) {
  DatasetSource source;
  source.path = path;
  return source;
}

DatasetSource SourceOf(const Rows& base, const Rows& queries, Metric metric) {
  DatasetSource source = SourceOf(MakeFile("base.fbin", BigAnnBytes<float>(base)));
  if (!queries.empty()) source.queries_path = MakeFile("queries.fbin", BigAnnBytes<float>(queries));
  source.metric = metric;
  return source;
}

double ReferenceDistance(Metric metric, const std::vector<double>& a,
                         const std::vector<double>& b) {
  long double dot = 0, a_squared = 0, b_squared = 0, difference_squared = 0;
  for (size_t i = 0; i < a.size(); ++i) {
    const long double x = a[i], y = b[i];
    dot += x * y;
    a_squared += x * x;
    b_squared += y * y;
    difference_squared += (x - y) * (x - y);
  }
  if (metric == Metric::kL2) return static_cast<double>(std::sqrt(difference_squared));
  if (metric == Metric::kInnerProduct) return static_cast<double>(-dot);
  if (a_squared == 0 || b_squared == 0) return 1;
  return static_cast<double>(1 - dot / std::sqrt(a_squared * b_squared));
}

Rows ReferenceNeighbors(const Rows& base, const Rows& queries, Metric metric, size_t k) {
  Rows neighbors;
  for (const auto& query : queries) {
    std::vector<std::pair<double, size_t>> all(base.size());
    for (size_t id = 0; id < base.size(); ++id) {
      all[id] = {ReferenceDistance(metric, query, base[id]), id};
    }
    std::sort(all.begin(), all.end());
    neighbors.emplace_back();
    for (size_t rank = 0; rank < k; ++rank) neighbors.back().push_back(all[rank].second);
  }
  return neighbors;
}

}  // namespace creg::experiments
