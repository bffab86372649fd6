#ifndef EXPERIMENTS_DATA_FORMATS_FILE_FORMAT_H_
#define EXPERIMENTS_DATA_FORMATS_FILE_FORMAT_H_

#include <optional>
#include <string>

#include "creg/base/file.h"
#include "experiments/data/formats/element_type.h"

namespace creg::experiments {

struct FileFormat {
  enum class Family { kHdf5, kNpy, kTexmex, kBigAnn, kDeg, kText };

  const char* name;  // Also its extension.
  Family family;
  ElementType element_type = kFloat32;  // Only TEXMEX and big-ann files have it in their name.
};

std::optional<FileFormat> FormatOfExtension(const std::string& path);

// By the signature where the format has one, and else by the extension.
std::optional<FileFormat> DetectFormat(const InputFile& file);

// What a file that could not be read seems to be instead, such as an HTML page.
std::optional<std::string> DescribeImpostor(const InputFile& file);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_FILE_FORMAT_H_
