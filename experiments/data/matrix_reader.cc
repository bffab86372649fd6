#include "experiments/data/matrix_reader.h"

#include <utility>

#include "creg/base/file.h"
#include "creg/base/status_macros.h"
#include "experiments/data/formats/binary_layout.h"
#include "experiments/data/formats/binary_reader.h"
#include "experiments/data/formats/errors.h"
#include "experiments/data/formats/file_format.h"
#include "experiments/data/formats/hdf5_reader.h"
#include "experiments/data/formats/npy_header.h"
#include "experiments/data/formats/text_reader.h"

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

absl::StatusOr<std::unique_ptr<MatrixReader>> OpenByFormat(InputFile file,
                                                           const MatrixSource& source) {
  std::optional<FileFormat> format = DetectFormat(file);
  // big-ann publishes its truth as .bin, or with no extension.
  if (!format.has_value() && source.role == MatrixSource::Role::kTruth &&
      ReadBigAnnLayout(file, kInt32).ok()) {
    format = FileFormat{"ibin", Family::kBigAnn, kInt32};
  }
  if (!format.has_value()) {
    return BadInput(source.path,
                    "its format is unknown; the name must end in .hdf5, .h5, .npy, .fvecs, .ivecs, "
                    ".bvecs, .fbin, .ibin, .u8bin, .i8bin, .deg, .csv, .tsv, .txt or .vec");
  }
  if (format->family == Family::kHdf5) return OpenHdf5Matrix(source);
  if (!source.key.empty()) {
    return BadInput(source.path, "is not an HDF5 file, so it has no dataset ", Quoted(source.key));
  }
  if (format->family == Family::kText) return OpenTextMatrix(std::move(file), source.role);
  CREG_ASSIGN_OR_RETURN(const BinaryLayout layout, ReadLayout(file, *format));
  return MakeBinaryReader(std::move(file), layout);
}

}  // namespace

absl::StatusOr<std::unique_ptr<MatrixReader>> OpenMatrix(const MatrixSource& source) {
  CREG_ASSIGN_OR_RETURN(InputFile file, InputFile::Open(source.path));
  // Only an explanation for a failure: a sound big-ann file can begin like a gzip file.
  const std::optional<std::string> impostor = DescribeImpostor(file);
  absl::StatusOr<std::unique_ptr<MatrixReader>> reader = OpenByFormat(std::move(file), source);
  if (!reader.ok() && impostor.has_value()) return BadInput(source.path, *impostor);
  return reader;
}

bool HoldsMatrix(const MatrixSource& source) {
  const absl::StatusOr<Hdf5Id> file = OpenHdf5File(source.path);
  return file.ok() && FindHdf5Key(*file, source).has_value();
}

}  // namespace creg::experiments
