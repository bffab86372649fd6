#include "experiments/data/formats/file_format.h"

#include <algorithm>
#include <filesystem>

#include "absl/strings/ascii.h"

namespace creg::experiments {
namespace {

using Family = FileFormat::Family;

constexpr FileFormat kHdf5{"hdf5", Family::kHdf5};
constexpr FileFormat kNpy{"npy", Family::kNpy};
constexpr FileFormat kFormats[] = {
    kHdf5,
    {"h5", Family::kHdf5},
    kNpy,
    {"fvecs", Family::kTexmex, kFloat32},
    {"ivecs", Family::kTexmex, kInt32},
    {"bvecs", Family::kTexmex, kUint8},
    {"fbin", Family::kBigAnn, kFloat32},
    {"ibin", Family::kBigAnn, kInt32},
    {"u8bin", Family::kBigAnn, kUint8},
    {"i8bin", Family::kBigAnn, kInt8},
    {"deg", Family::kDeg},
    {"csv", Family::kText},
    {"tsv", Family::kText},
    {"txt", Family::kText},
    {"vec", Family::kText},
};

std::string FirstBytes(const InputFile& file) {
  std::string start(std::min<uint64_t>(file.size(), 64), '\0');
  if (!file.ReadAt(0, start.data(), start.size()).ok()) start.clear();
  return start;
}

}  // namespace

std::optional<FileFormat> FormatOfExtension(const std::string& path) {
  const std::string extension =
      absl::AsciiStrToLower(std::filesystem::path(path).extension().string());
  for (const FileFormat& format : kFormats) {
    if (extension == std::string(".") + format.name) return format;
  }
  return std::nullopt;
}

std::optional<FileFormat> DetectFormat(const InputFile& file) {
  const std::string start = FirstBytes(file);
  if (start.starts_with("\x89HDF\r\n\x1a\n")) return kHdf5;
  if (start.starts_with("\x93NUMPY")) return kNpy;
  return FormatOfExtension(file.path());
}

std::optional<std::string> DescribeImpostor(const InputFile& file) {
  if (file.size() == 0) return "is empty";
  const std::string start = FirstBytes(file);
  const std::string words = absl::AsciiStrToLower(absl::StripLeadingAsciiWhitespace(start));
  if (words.starts_with("<!doctype") || words.starts_with("<html") || words.starts_with("<?xml")) {
    return "is an HTML or XML page, not vectors; the download probably failed";
  }
  if (words.starts_with("version https://git-lfs")) {
    return "is a Git LFS pointer, not the file it stands for; run git lfs pull";
  }
  if (start.starts_with("\x1f\x8b\x08")) return "is compressed with gzip; unpack it first";
  if (start.starts_with("PK\x03\x04")) {
    return "is a zip archive (as .npz and .xlsx files are); unpack it, or save it as .npy or .csv";
  }
  return std::nullopt;
}

}  // namespace creg::experiments
