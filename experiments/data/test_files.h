#ifndef EXPERIMENTS_DATA_TEST_FILES_H_
#define EXPERIMENTS_DATA_TEST_FILES_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/metric.h"
#include "experiments/data/dataset.h"
#include "experiments/data/matrix_reader.h"

// Files and references for tests, made without the code under test.

namespace creg::experiments {

using Rows = std::vector<std::vector<double>>;

// Uniform in [offset - scale, offset + scale), and exact in float32.
Rows RandomRows(size_t count, size_t dimension, uint64_t seed, double scale = 1, double offset = 0);

template <typename T>
std::string Bytes(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

template <typename T>
std::vector<T> Flat(const Rows& rows) {
  std::vector<T> values;
  for (const auto& row : rows) {
    for (const double value : row) values.push_back(static_cast<T>(value));
  }
  return values;
}

template <typename T>
std::string BigAnnBytes(const Rows& rows) {
  return Bytes<uint32_t>(
             {static_cast<uint32_t>(rows.size()), static_cast<uint32_t>(rows[0].size())}) +
         Bytes(Flat<T>(rows));
}

template <typename T>
std::string TexmexBytes(const Rows& rows) {
  std::string bytes;
  for (const auto& row : rows) {
    bytes += Bytes<uint32_t>({static_cast<uint32_t>(row.size())}) + Bytes(Flat<T>({row}));
  }
  return bytes;
}

// Each returns the path of a file of the running test's own.
std::string MakeFile(const std::string& name, const std::string& content);

struct Hdf5Part {
  std::string key;
  Rows rows;
  std::string type = "float32";  // Or float16, float64, int32, int64, uint8, float32be.
};
struct Hdf5Style {
  std::string distance = {};
  bool fixed_length_string = false;
  bool gzipped = false;
};
std::string MakeHdf5(const std::string& name, const std::vector<Hdf5Part>& parts,
                     const Hdf5Style& style = {});

absl::StatusOr<Rows> ReadAll(const MatrixSource& source);

// With a cache of the running test's own.
absl::StatusOr<Dataset> Prepare(const DatasetSource& source);
DatasetSource SourceOf(const std::string& path);
DatasetSource SourceOf(const Rows& base, const Rows& queries, Metric metric = Metric::kL2);

// In long double.
double ReferenceDistance(Metric metric, const std::vector<double>& a, const std::vector<double>& b);
Rows ReferenceNeighbors(const Rows& base, const Rows& queries, Metric metric, size_t k);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_TEST_FILES_H_
