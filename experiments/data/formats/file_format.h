#ifndef EXPERIMENTS_DATA_FORMATS_FILE_FORMAT_H_
#define EXPERIMENTS_DATA_FORMATS_FILE_FORMAT_H_

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "creg/base/file.h"
#include "experiments/data/formats/matrix.h"

namespace creg::experiments {

struct FileFormat {
  // A container is unpacked by a Python library. An archive is one with matrices under names.
  enum class Family { kHdf5, kNpy, kTexmex, kBigAnn, kDeg, kText, kGzip, kContainer, kArchive };

  const char* name;  // Also its extension.
  Family family;
  ElementType element_type = kFloat32;  // Only TEXMEX and big-ann files have it in their name.
  const char* environment = "base";     // Of tools/requirements, for a container or an archive.
};

// By the last extension, not counting the ".crop_nb_N" of big-ann's subsets.
std::optional<FileFormat> FormatOfExtension(const std::string& path);

// The format that the source names. Otherwise by the signature where the format has one, then by
// the extension, and last by whether a header fits the size. The error says how to name it.
absl::StatusOr<FileFormat> DetectFormat(const InputFile& file, const MatrixSource& source);

bool BeginsLikeGzip(const InputFile& file);

// What a file that could not be read seems to be instead, such as an HTML page.
std::optional<std::string> DescribeImpostor(const InputFile& file);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_FILE_FORMAT_H_
