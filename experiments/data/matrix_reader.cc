#include "experiments/data/matrix_reader.h"

#include <filesystem>
#include <utility>

#include "absl/strings/match.h"
#include "creg/base/file.h"
#include "creg/base/status_macros.h"
#include "experiments/data/formats/binary_layout.h"
#include "experiments/data/formats/binary_reader.h"
#include "experiments/data/formats/bit_rows.h"
#include "experiments/data/formats/column_choice.h"
#include "experiments/data/formats/errors.h"
#include "experiments/data/formats/file_format.h"
#include "experiments/data/formats/hdf5_reader.h"
#include "experiments/data/formats/matrix_view.h"
#include "experiments/data/formats/npy_header.h"
#include "experiments/data/formats/text_reader.h"
#include "experiments/data/formats/unpacking.h"
#include "experiments/data/truth/row_sample.h"
#include "experiments/system/scratch_folder.h"

namespace creg::experiments {
namespace {

using Family = FileFormat::Family;

absl::StatusOr<BinaryLayout> ReadLayout(const InputFile& file, const FileFormat& format) {
  if (format.family == Family::kNpy) return ReadNpyLayout(file);
  if (format.family == Family::kTexmex) return ReadTexmexLayout(file, format.element_type);
  if (format.family == Family::kBigAnn) return ReadBigAnnLayout(file, format.element_type);
  CREG_ASSIGN_OR_RETURN(const DegHeader header, ReadDegHeader(file));
  return DegLayout(file, header);
}

using Reader = absl::StatusOr<std::unique_ptr<MatrixReader>>;

Reader OpenWhole(const MatrixSource& source, bool within_gzip);

// The temporary file is gone when this returns, and lives on only as long as the reader.
Reader OpenUnpacked(const MatrixSource& source, const FileFormat& format) {
  CREG_ASSIGN_OR_RETURN(ScratchFolder scratch, ScratchFolder::Create());
  MatrixSource plain = {scratch.NewPath(), "", source.role};
  MatrixView view = {.shown_path = source.path};
  if (format.family == Family::kGzip) {
    std::filesystem::path name = std::filesystem::path(source.path).filename();
    if (absl::EqualsIgnoreCase(name.extension().string(), ".gz")) name.replace_extension();
    plain = {plain.path + "-" + name.string(), source.key, source.role, source.columns,
             source.format};
    CREG_RETURN_IF_ERROR(Gunzip(source.path, plain.path));
  } else {
    plain.path += ".npy";
    // A matrix under a name has no columns of its own to name.
    if (format.family == Family::kArchive) plain.columns = source.columns;
    CREG_ASSIGN_OR_RETURN(view.remark, UnpackToNpy(source, format, plain.path));
  }
  view.temporary_path = plain.path;
  Reader reader = OpenWhole(plain, format.family == Family::kGzip);
  if (!reader.ok()) return view.Renamed(reader.status());
  return MakeView(*std::move(reader), view);
}

Reader WithChosenColumns(std::unique_ptr<MatrixReader> whole, const MatrixSource& source) {
  if (source.columns.empty()) return whole;
  CREG_ASSIGN_OR_RETURN(const std::vector<size_t> columns,
                        ChosenColumns(source, whole->columns(), {}));
  const std::string remark = DescribeChoice(columns, whole->columns(), {});
  return MakeView(std::move(whole), {.columns = columns, .remark = remark});
}

Reader OpenByFormat(InputFile file, const MatrixSource& source, bool within_gzip) {
  CREG_ASSIGN_OR_RETURN(const FileFormat format, DetectFormat(file, source));
  if (format.family == Family::kHdf5) {
    CREG_ASSIGN_OR_RETURN(std::unique_ptr<MatrixReader> reader, OpenHdf5Matrix(source));
    return WithChosenColumns(std::move(reader), source);
  }
  if (format.family == Family::kGzip && within_gzip) {
    return BadInput(source.path, "is compressed with gzip twice; unpack it first");
  }
  if (format.family >= Family::kGzip) return OpenUnpacked(source, format);
  if (!source.key.empty()) {
    return BadInput(source.path, "is not an HDF5 file, so it has no dataset ", Quoted(source.key));
  }
  if (format.family == Family::kText) return OpenTextMatrix(std::move(file), source);
  CREG_ASSIGN_OR_RETURN(BinaryLayout layout, ReadLayout(file, format));
  if (format.family == Family::kBigAnn && !FormatOfExtension(source.path)) {
    layout.info.remark = absl::StrCat("read as ", format.name);
  }
  return WithChosenColumns(MakeBinaryReader(std::move(file), layout), source);
}

Reader OpenWhole(const MatrixSource& source, bool within_gzip) {
  CREG_ASSIGN_OR_RETURN(InputFile file, InputFile::Open(source.path));
  // These only explain a failure: a sound big-ann file can begin like any other.
  const std::optional<std::string> impostor = DescribeImpostor(file);
  const std::optional<FileFormat> named = FormatOfExtension(source.path);
  const bool hidden_gzip = BeginsLikeGzip(file) && !(named && named->family == Family::kGzip);
  Reader reader = OpenByFormat(std::move(file), source, within_gzip);
  if (reader.ok()) return reader;
  if (hidden_gzip && !within_gzip) return OpenUnpacked(source, {"gz", Family::kGzip});
  return impostor.has_value() ? BadInput(source.path, *impostor) : reader.status();
}

Reader OpenWithBits(const MatrixSource& source) {
  CREG_ASSIGN_OR_RETURN(std::unique_ptr<MatrixReader> reader,
                        OpenWhole(source, /*within_gzip=*/false));
  const bool bits = source.bits || reader->metric() == Metric::kHamming;
  if (!bits || source.role == MatrixSource::Role::kTruth) return reader;
  CREG_ASSIGN_OR_RETURN(const bool packed, HoldsPackedBits(*reader));
  CREG_ASSIGN_OR_RETURN(reader, OpenWhole(source, /*within_gzip=*/false));
  return MakeBitReader(std::move(reader), packed);
}

Reader WithHoldOut(std::unique_ptr<MatrixReader> whole, const MatrixSource& source) {
  constexpr uint64_t kHoldOutStream = 3;
  const size_t count = source.hold_out.count;
  if (count >= whole->rows()) {
    return BadInput(whole->name(), "has ", whole->rows(), " vectors, so ", count,
                    " cannot be held out as queries");
  }
  const bool held = source.role == MatrixSource::Role::kQueries;
  MatrixView view = {.rows = std::vector<bool>(whole->rows(), !held),
                     .remark = held ? "these random rows are held out as queries"
                                    : "the rows that are not held out are the base"};
  for (const uint32_t row :
       SampleRows(whole->rows(), count, Random(source.hold_out.seed, kHoldOutStream))) {
    view.rows[row] = held;
  }
  return MakeView(std::move(whole), std::move(view));
}

}  // namespace

absl::StatusOr<std::unique_ptr<MatrixReader>> OpenMatrix(const MatrixSource& source) {
  if (source.hold_out.count == 0) return OpenWithBits(source);
  MatrixSource whole = source;
  whole.role = MatrixSource::Role::kBase;
  CREG_ASSIGN_OR_RETURN(std::unique_ptr<MatrixReader> reader, OpenWithBits(whole));
  return WithHoldOut(std::move(reader), source);
}

bool HoldsMatrix(const MatrixSource& source) {
  const std::optional<FileFormat> format = FormatOfExtension(source.path);
  if (format && format->family == Family::kArchive) return ContainerHolds(source, *format);
  const absl::StatusOr<Hdf5Id> file = OpenHdf5File(source.path);
  return file.ok() && FindHdf5Key(*file, source).has_value();
}

}  // namespace creg::experiments
