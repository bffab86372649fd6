#include "experiments/data/inspect.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>
#include <span>
#include <vector>

#include "creg/base/file.h"
#include "creg/base/status_macros.h"
#include "experiments/data/deg_file.h"
#include "experiments/data/formats/file_format.h"
#include "experiments/data/formats/hdf5_reader.h"
#include "experiments/data/matrix_reader.h"

namespace creg::experiments {
namespace {

using Json = nlohmann::ordered_json;

struct Range {
  double min = std::numeric_limits<double>::infinity();
  double max = -std::numeric_limits<double>::infinity();

  void Add(double value) {
    min = std::min(min, value);
    max = std::max(max, value);
  }
  Json ToJson() const { return min <= max ? Json{{"min", min}, {"max", max}} : Json(); }
};

// Rows that would be refused are counted, and left out of the rest.
struct Statistics {
  Range values;
  Range norms;
  bool whole_numbers = true;
  size_t zero_rows = 0;
  size_t invalid_rows = 0;
  size_t first_invalid_row = 0;

  void Add(size_t index, std::span<const double> row) {
    if (!std::ranges::all_of(row, [](double x) { return std::abs(x) <= kMaxMagnitude; })) {
      if (invalid_rows++ == 0) first_invalid_row = index;
      return;
    }
    double squared = 0;
    for (const double value : row) {
      values.Add(value);
      squared += value * value;
      whole_numbers = whole_numbers && value == std::trunc(value);
    }
    norms.Add(std::sqrt(squared));
    zero_rows += squared == 0;
  }
};

absl::Status DescribeMatrix(const MatrixSource& source, Json& out) {
  CREG_ASSIGN_OR_RETURN(const std::unique_ptr<MatrixReader> reader, OpenMatrix(source));
  const size_t columns = reader->columns();
  Statistics statistics;
  std::vector<double> block;
  for (size_t done = 0; done < reader->rows();) {
    const size_t count = std::min(RowsPerBlock(columns), reader->rows() - done);
    block.resize(count * columns);
    CREG_RETURN_IF_ERROR(reader->ReadUnchecked(count, block.data()));
    for (size_t row = 0; row < count; ++row)
      statistics.Add(done++, {&block[row * columns], columns});
  }
  out["rows"] = reader->rows();
  out["columns"] = columns;
  if (!reader->remark().empty()) out["taken"] = reader->remark();
  out["element_type"] = ElementName(reader->element_type());
  out["values"] = statistics.values.ToJson();
  out["norms"] = statistics.norms.ToJson();
  out["whole_numbers"] = statistics.whole_numbers;
  out["zero_rows"] = statistics.zero_rows;
  out["invalid_rows"] = statistics.invalid_rows;
  if (statistics.invalid_rows > 0) out["first_invalid_row"] = statistics.first_invalid_row;
  return absl::OkStatus();
}

absl::Status DescribeHdf5(const std::string& path, const Hdf5Id& file, Json& out) {
  CREG_ASSIGN_OR_RETURN(const std::optional<Metric> metric, ReadHdf5Metric(file, path));
  if (metric.has_value()) out["metric"] = MetricName(*metric);
  using Role = MatrixSource::Role;
  const std::pair<const char*, std::optional<std::string>> roles[] = {
      {"base", FindHdf5Key(file, {path, "", Role::kBase})},
      {"queries", FindHdf5Key(file, {path, "", Role::kQueries})},
      {"truth", FindHdf5Key(file, {path, "", Role::kTruth})}};
  for (const std::string& key : ListHdf5Datasets(file)) {
    Json matrix = {{"key", key}};
    for (const auto& [role, role_key] : roles) {
      if (role_key == key) matrix["role"] = role;
    }
    // A file may hold other things beside its vectors.
    if (absl::Status status = DescribeMatrix({path, key}, matrix); !status.ok()) {
      if (matrix.contains("role")) return status;
      matrix["unreadable"] = std::string(status.message());
    }
    out["matrices"].push_back(std::move(matrix));
  }
  return absl::OkStatus();
}

absl::Status DescribeGraph(const std::string& path, Json& out) {
  CREG_ASSIGN_OR_RETURN(DegFile graph, DegFile::Open(path));
  DegVertex vertex;
  size_t empty_slots = 0;
  for (size_t i = 0; i < graph.size(); ++i) {
    CREG_RETURN_IF_ERROR(graph.ReadNext(vertex));
    empty_slots += graph.degree() - vertex.neighbors.size();
  }
  out["metric"] = MetricName(Metric::kL2);
  out["graph"] = {{"degree", graph.degree()}, {"empty_slots", empty_slots}};
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::string> InspectFile(const MatrixSource& source) {
  const std::string& path = source.path;
  CREG_ASSIGN_OR_RETURN(const InputFile file, InputFile::Open(path));
  const FileFormat format =
      DetectFormat(file, source).value_or(FileFormat{"gz", FileFormat::Family::kGzip});
  Json out = {{"path", path},
              {"bytes", file.size()},
              {"format", format.name},
              {"metric", nullptr},
              {"matrices", Json::array()}};
  // Whatever is not sound HDF5 goes to OpenMatrix, which explains what is wrong with it.
  const absl::StatusOr<Hdf5Id> hdf5 = OpenHdf5File(path);
  if (hdf5.ok() && source.key.empty() && source.columns.empty()) {
    CREG_RETURN_IF_ERROR(DescribeHdf5(path, *hdf5, out));
  } else {
    CREG_RETURN_IF_ERROR(DescribeMatrix(source, out["matrices"].emplace_back()));
  }
  if (format.family == FileFormat::Family::kDeg) {
    CREG_RETURN_IF_ERROR(DescribeGraph(path, out));
  }
  return out.dump(2, ' ', false, Json::error_handler_t::replace);
}

}  // namespace creg::experiments
