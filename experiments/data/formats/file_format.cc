#include "experiments/data/formats/file_format.h"

#include <algorithm>
#include <filesystem>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "experiments/data/formats/errors.h"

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
    {"gz", Family::kGzip},
    {"jsonl", Family::kContainer},
    {"ndjson", Family::kContainer},
    {"json", Family::kContainer},
    {"word2vec", Family::kContainer},
    {"parquet", Family::kContainer, kFloat32, "formats"},
    {"npz", Family::kArchive},
    {"safetensors", Family::kArchive, kFloat32, "formats"},
};

std::optional<FileFormat> FormatNamed(const std::string& name) {
  for (const FileFormat& format : kFormats) {
    if (absl::EqualsIgnoreCase(name, format.name)) return format;
  }
  return std::nullopt;
}

std::string FormatNames() {
  return absl::StrJoin(kFormats, ", ", [](std::string* out, const auto& one) { *out += one.name; });
}

std::string FirstBytes(const InputFile& file) {
  std::string start(std::min<uint64_t>(file.size(), 64), '\0');
  if (!file.ReadAt(0, start.data(), start.size()).ok()) start.clear();
  return start;
}

// Its first line gives the number of words and their dimension.
bool BeginsLikeWord2vec(const std::string& start) {
  const std::vector<std::string> words = absl::StrSplit(start.substr(0, start.find('\n')), ' ');
  size_t number = 0;
  return start.find('\n') != std::string::npos && words.size() == 2 &&
         absl::SimpleAtoi(words[0], &number) && absl::SimpleAtoi(words[1], &number);
}

// As floats, the ids of any set up to 200 million rows would all be below 1e-30.
bool HoldsIds(const InputFile& file, uint64_t values) {
  constexpr uint32_t kTinyFloatBits = 0x0d000000;
  std::vector<uint32_t> first(std::min<uint64_t>(values, 4096));
  if (!file.ReadAt(8, first.data(), first.size() * sizeof(uint32_t)).ok()) return false;
  return std::ranges::any_of(first, [](uint32_t bits) { return bits != 0; }) &&
         std::ranges::all_of(first, [](uint32_t bits) { return bits + 1 <= kTinyFloatBits; });
}

// big-ann publishes some vectors and all truth as .bin, or with no extension.
absl::StatusOr<FileFormat> FormatByHeader(const InputFile& file, MatrixSource::Role role) {
  uint32_t shape[2] = {};
  const bool has_header = file.ReadAt(0, shape, sizeof(shape)).ok() && shape[1] <= kMaxColumns;
  const uint64_t values = has_header ? uint64_t{shape[0]} * shape[1] : 0;
  const auto fits = [&](uint64_t bytes) { return values > 0 && file.size() == 8 + values * bytes; };
  if (fits(4) || fits(8)) {
    if (role == MatrixSource::Role::kTruth || HoldsIds(file, values)) return *FormatNamed("ibin");
    if (fits(4)) return *FormatNamed("fbin");
  }
  if (fits(1)) {
    return BadInput(file.path(), "holds ", shape[0], " x ", shape[1],
                    " bytes, which could be signed or not; say --format u8bin or i8bin, or "
                    "\"format\" in a config");
  }
  if (BeginsLikeWord2vec(FirstBytes(file))) return *FormatNamed("word2vec");
  return BadInput(file.path(), "its format is unknown; give it one of the extensions ",
                  FormatNames(), ", or name one with --format");
}

}  // namespace

std::optional<FileFormat> FormatOfExtension(const std::string& path) {
  std::filesystem::path name = path;
  if (name.extension().string().starts_with(".crop_nb_")) name.replace_extension();
  return name.has_extension() ? FormatNamed(name.extension().string().substr(1)) : std::nullopt;
}

absl::StatusOr<FileFormat> DetectFormat(const InputFile& file, const MatrixSource& source) {
  const std::optional<FileFormat> by_name = FormatOfExtension(file.path());
  // A named format is then that of what it holds.
  if (by_name && by_name->family == Family::kGzip && BeginsLikeGzip(file)) return *by_name;
  if (!source.format.empty()) {
    const std::optional<FileFormat> named = FormatNamed(source.format);
    if (named) return *named;
    return BadInput(file.path(), "the format ", Quoted(source.format), " is not one of ",
                    FormatNames());
  }
  const std::string start = FirstBytes(file);
  if (start.starts_with("\x89HDF\r\n\x1a\n")) return kHdf5;
  if (start.starts_with("\x93NUMPY")) return kNpy;
  if (start.starts_with("PAR1\x15")) return *FormatNamed("parquet");
  return by_name ? *by_name : FormatByHeader(file, source.role);
}

bool BeginsLikeGzip(const InputFile& file) { return FirstBytes(file).starts_with("\x1f\x8b\x08"); }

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
  const std::optional<FileFormat> by_name = FormatOfExtension(file.path());
  if (start.starts_with("PK\x03\x04") && !(by_name && by_name->family == Family::kArchive)) {
    return "is a zip archive (as .xlsx and PyTorch files are); unpack it, or save it as .npy or "
           ".csv";
  }
  return std::nullopt;
}

}  // namespace creg::experiments
