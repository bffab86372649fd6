#include "experiments/data/convert.h"

#include <algorithm>
#include <filesystem>
#include <functional>
#include <limits>
#include <memory>
#include <system_error>
#include <vector>

#include "creg/base/file.h"
#include "creg/base/status_macros.h"
#include "experiments/data/dataset_source.h"
#include "experiments/data/formats/errors.h"
#include "experiments/data/formats/file_format.h"
#include "experiments/data/formats/hdf5_file.h"
#include "experiments/data/formats/hdf5_writer.h"
#include "experiments/data/formats/row_encoder.h"
#include "experiments/data/matrix_reader.h"
#include "experiments/data/truth/exact_distance.h"
#include "experiments/data/truth/supplied_truth.h"

namespace creg::experiments {
namespace {

using Family = FileFormat::Family;
using BlockSink = std::function<absl::Status(size_t first, size_t count, const std::string& bytes)>;

absl::Status Stream(MatrixReader& reader, RowEncoder& encoder, const BlockSink& sink,
                    const ProgressCallback& progress) {
  std::vector<double> values;
  std::string bytes;
  for (size_t done = 0; done < reader.rows();) {
    const size_t count = std::min(RowsPerBlock(reader.columns()), reader.rows() - done);
    values.resize(count * reader.columns());
    bytes.clear();
    CREG_RETURN_IF_ERROR(reader.ReadDoubles(count, values.data()));
    CREG_RETURN_IF_ERROR(encoder.Encode(values, bytes));
    CREG_RETURN_IF_ERROR(sink(done, count, bytes));
    done += count;
    ReportProgress(progress, static_cast<double>(done) / static_cast<double>(reader.rows()));
  }
  return absl::OkStatus();
}

absl::Status WriteOneMatrix(MatrixReader& reader, const FileFormat& format, const std::string& path,
                            const ProgressCallback& progress) {
  CREG_ASSIGN_OR_RETURN(AtomicFile file, AtomicFile::Create(path));
  RowEncoder encoder(format, reader);
  CREG_RETURN_IF_ERROR(file.Write(encoder.Header()));
  const auto append = [&](size_t, size_t, const std::string& bytes) { return file.Write(bytes); };
  CREG_RETURN_IF_ERROR(Stream(reader, encoder, append, progress));
  return file.Commit();
}

// Vectors already in the new file, for measuring the distances of the truth.
class WrittenVectors {
 public:
  WrittenVectors(Hdf5Writer::Written written, ElementType type, size_t dimension)
      : written_(std::move(written)), type_(type), row_(dimension), wide_row_(dimension) {}

  absl::StatusOr<const float*> Read(size_t row) {
    const size_t bytes = row_.size() * type_.bytes;
    void* const target = type_ == kFloat32 ? static_cast<void*>(row_.data()) : wide_row_.data();
    CREG_RETURN_IF_ERROR(written_.file.ReadAt(written_.offset + row * bytes, target, bytes));
    if (type_ != kFloat32) std::copy(wide_row_.begin(), wide_row_.end(), row_.begin());
    return row_.data();
  }

 private:
  Hdf5Writer::Written written_;
  ElementType type_;
  std::vector<float> row_;
  std::vector<double> wide_row_;
};

absl::StatusOr<WrittenVectors> WriteVectors(Hdf5Writer& file, const std::string& key,
                                            MatrixReader& reader,
                                            const ProgressCallback& progress) {
  RowEncoder encoder({"hdf5", Family::kHdf5}, reader);
  CREG_RETURN_IF_ERROR(file.AddDataset(key, encoder.type(), {reader.rows(), reader.columns()}));
  const auto write = [&](size_t first, size_t count, const std::string& bytes) {
    return file.WriteRows(key, first, count, encoder.type(), bytes.data());
  };
  CREG_RETURN_IF_ERROR(Stream(reader, encoder, write, progress));
  CREG_ASSIGN_OR_RETURN(Hdf5Writer::Written written, file.Reopen(key));
  return WrittenVectors(std::move(written), encoder.type(), reader.columns());
}

// The parts of an ann-benchmarks file. Queries and truth may be null.
struct Parts {
  std::unique_ptr<MatrixReader> base;
  std::unique_ptr<MatrixReader> queries;
  std::unique_ptr<MatrixReader> truth;
  Metric metric = Metric::kL2;
  int truth_id_base = 0;
};

absl::StatusOr<Parts> OpenParts(const DatasetSource& source) {
  CREG_RETURN_IF_ERROR(CheckIdBase(source.truth_id_base));
  CREG_RETURN_IF_ERROR(CheckSource(source));
  Parts parts;
  parts.truth_id_base = source.truth_id_base;
  CREG_ASSIGN_OR_RETURN(parts.base, OpenMatrix(BaseOf(source)));
  parts.metric = source.metric.value_or(parts.base->metric().value_or(Metric::kL2));
  if (const std::optional<MatrixSource> queries = QueriesOf(source)) {
    CREG_ASSIGN_OR_RETURN(parts.queries, OpenMatrix(*queries));
    CREG_RETURN_IF_ERROR(
        CheckSameDimension(source, parts.base->columns(), parts.queries->columns()));
  }
  if (const std::optional<MatrixSource> truth = TruthOf(source, parts.base->metric())) {
    CREG_ASSIGN_OR_RETURN(parts.truth, OpenMatrix(*truth));
    CREG_RETURN_IF_ERROR(
        CheckTruthRows(*parts.truth, parts.queries != nullptr ? parts.queries->rows() : 0));
  }
  return parts;
}

absl::Status WriteTruth(Hdf5Writer& file, const Parts& parts, WrittenVectors& base,
                        WrittenVectors& queries, const ProgressCallback& progress) {
  const size_t rows = parts.queries->rows();
  const size_t width = parts.truth->columns();
  CREG_RETURN_IF_ERROR(file.AddDataset("neighbors", kInt32, {rows, width}));
  CREG_RETURN_IF_ERROR(file.AddDataset("distances", kFloat32, {rows, width}));
  const IdRange range{parts.truth->name(), parts.truth_id_base, parts.base->rows()};
  std::vector<int64_t> ids(width);
  std::vector<double> distances;
  for (size_t row = 0; row < rows; ++row) {
    CREG_RETURN_IF_ERROR(parts.truth->ReadIntegers(1, ids.data()));
    CREG_RETURN_IF_ERROR(range.Rebase(row, ids.data(), width));
    CREG_ASSIGN_OR_RETURN(const float* const query, queries.Read(row));
    distances.assign(width, std::numeric_limits<double>::infinity());
    for (size_t rank = 0; rank < width; ++rank) {
      if (ids[rank] < 0) continue;
      CREG_ASSIGN_OR_RETURN(const float* const neighbor, base.Read(ids[rank]));
      distances[rank] = ExactDistance(parts.metric, query, neighbor, parts.base->columns());
    }
    CREG_RETURN_IF_ERROR(file.WriteRows("neighbors", row, 1, kInt64, ids.data()));
    CREG_RETURN_IF_ERROR(file.WriteRows("distances", row, 1, kFloat64, distances.data()));
    ReportProgress(progress, static_cast<double>(row) / static_cast<double>(rows));
  }
  return absl::OkStatus();
}

absl::Status WriteAnnBenchmarksFile(const Parts& parts, const std::string& path,
                                    const ProgressCallback& progress) {
  CREG_ASSIGN_OR_RETURN(Hdf5Writer file, Hdf5Writer::Create(path));
  CREG_RETURN_IF_ERROR(
      file.SetAttributes({{"type", std::string("dense")},
                          {"distance", Hdf5DistanceName(parts.metric)},
                          {"dimension", static_cast<int64_t>(parts.base->columns())},
                          {"point_type", std::string("float")}}));
  const double share = parts.truth != nullptr ? 0.6 : 1;
  CREG_ASSIGN_OR_RETURN(WrittenVectors base,
                        WriteVectors(file, "train", *parts.base, ProgressPart(progress, 0, share)));
  if (parts.queries != nullptr) {
    CREG_ASSIGN_OR_RETURN(WrittenVectors queries, WriteVectors(file, "test", *parts.queries, {}));
    if (parts.truth != nullptr) {
      CREG_RETURN_IF_ERROR(
          WriteTruth(file, parts, base, queries, ProgressPart(progress, share, 1)));
    }
  }
  ReportProgress(progress, 1);
  return file.Commit();
}

absl::StatusOr<FileFormat> OutputFormat(const ConvertOptions& options) {
  const std::optional<FileFormat> format = FormatOfExtension(options.output);
  if (!format.has_value() || format->family == Family::kDeg || format->family >= Family::kGzip) {
    return BadInput(options.output,
                    "cannot write this format; the name must end in .hdf5, .h5, .npy, .fvecs, "
                    ".ivecs, .bvecs, .fbin, .ibin, .u8bin, .i8bin, .csv, .tsv or .txt");
  }
  for (const std::string& input : {options.input, options.queries_path, options.truth_path}) {
    std::error_code absent;
    if (std::filesystem::equivalent(input, options.output, absent)) {
      return BadInput(options.output, "is also an input; choose another name");
    }
  }
  const bool wants_more = !options.queries_path.empty() || !options.truth_path.empty() ||
                          !options.queries_key.empty() || !options.truth_key.empty() ||
                          options.truth_id_base != 0 || options.metric.has_value() ||
                          options.hold_out > 0;
  if (wants_more && format->family != Family::kHdf5) {
    return BadInput(options.output,
                    "holds one matrix; queries, truth and a metric need .hdf5 output");
  }
  return *format;
}

}  // namespace

absl::Status ConvertFile(const ConvertOptions& options, const ProgressCallback& progress) {
  CREG_ASSIGN_OR_RETURN(const FileFormat format, OutputFormat(options));
  const DatasetSource source{.path = options.input,
                             .queries_path = options.queries_path,
                             .truth_path = options.truth_path,
                             .base_key = options.base_key,
                             .queries_key = options.queries_key,
                             .truth_key = options.truth_key,
                             .truth_id_base = options.truth_id_base,
                             .metric = options.metric,
                             .hold_out = options.hold_out,
                             .columns = options.columns,
                             .queries_columns = options.queries_columns,
                             .format = options.format};
  if (format.family == Family::kHdf5) {
    CREG_ASSIGN_OR_RETURN(const Parts parts, OpenParts(source));
    for (const auto* part : {&parts.base, &parts.queries, &parts.truth}) {
      if (*part != nullptr) options.tell((*part)->Report());
    }
    return WriteAnnBenchmarksFile(parts, options.output, progress);
  }
  CREG_ASSIGN_OR_RETURN(const std::unique_ptr<MatrixReader> reader, OpenMatrix(BaseOf(source)));
  options.tell(reader->Report());
  return WriteOneMatrix(*reader, format, options.output, progress);
}

}  // namespace creg::experiments
