#include "experiments/data/formats/npy_header.h"

#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "creg/base/status_macros.h"
#include "experiments/data/formats/errors.h"

namespace creg::experiments {
namespace {

constexpr std::string_view kMagic = "\x93NUMPY";
constexpr std::string_view kKindLetters = "fiu";  // In the order of ElementType::Kind.
constexpr uint32_t kMaxHeaderBytes = 1 << 16;

// What stands between `before` and the next of `after`; empty if there is no such thing.
std::string Between(const std::string& text, std::string_view before, const char* after) {
  const size_t found = text.find(before);
  if (found == std::string::npos) return "";
  const size_t begin = found + before.size();
  return text.substr(begin, text.find_first_of(after, begin) - begin);
}

absl::StatusOr<ElementType> ParseType(const std::string& path, const std::string& descr) {
  if (descr == "|b1") return kUint8;  // A boolean is a byte of 0 or 1.
  ElementType type;
  if (descr.size() >= 3 && std::string_view("<>|=").find(descr[0]) != std::string::npos &&
      kKindLetters.find(descr[1]) != std::string::npos &&
      absl::SimpleAtoi(descr.substr(2), &type.bytes)) {
    type.kind = static_cast<ElementType::Kind>(kKindLetters.find(descr[1]));
    type.big_endian = descr[0] == '>';
    if (IsDecodable(type)) return type;
  }
  return BadInput(path, "its dtype ", descr.empty() ? "" : Quoted(descr) + " ",
                  "is not a plain float or integer type");
}

// The Python dictionary, without its spaces and with one kind of quote.
absl::StatusOr<std::string> ReadDictionary(const InputFile& file, uint64_t& end) {
  char start[8] = {};
  CREG_RETURN_IF_ERROR(file.ReadAt(0, start, sizeof(start)));
  if (std::string_view(start, kMagic.size()) != kMagic) {
    return BadInput(file.path(), "is not a NumPy file: it lacks the signature");
  }
  const int version = static_cast<unsigned char>(start[6]);
  if (version < 1 || version > 3) {
    return BadInput(file.path(), "has .npy version ", version, "; 1 to 3 are supported");
  }
  const size_t length_bytes = version == 1 ? 2 : 4;
  uint32_t length = 0;
  CREG_RETURN_IF_ERROR(file.ReadAt(sizeof(start), &length, length_bytes));
  if (length > kMaxHeaderBytes) {
    return BadInput(file.path(), "its header has ", length, " bytes; the limit is ",
                    kMaxHeaderBytes);
  }
  std::string text(length, '\0');
  CREG_RETURN_IF_ERROR(file.ReadAt(sizeof(start) + length_bytes, text.data(), length));
  end = sizeof(start) + length_bytes + length;
  return absl::StrReplaceAll(text, {{" ", ""}, {"\"", "'"}});
}

}  // namespace

absl::StatusOr<BinaryLayout> ReadNpyLayout(const InputFile& file) {
  BinaryLayout layout{.info = {.name = file.path()}};
  CREG_ASSIGN_OR_RETURN(const std::string text, ReadDictionary(file, layout.header_bytes));
  CREG_ASSIGN_OR_RETURN(layout.info.element_type,
                        ParseType(file.path(), Between(text, "'descr':'", "'")));

  const std::string order = Between(text, "'fortran_order':", ",}");
  if (order != "True" && order != "False") {
    return BadInput(file.path(), "its header is damaged: fortran_order is ", Quoted(order));
  }
  layout.column_major = order == "True";

  const std::string shape = Between(text, "'shape':(", ")");
  // Python 2 wrote an L after each length.
  const std::vector<std::string> axes =
      absl::StrSplit(shape, absl::ByAnyChar(",L"), absl::SkipEmpty());
  layout.info.rows = 1;
  if (axes.empty() || axes.size() > 2 || !absl::SimpleAtoi(axes.back(), &layout.info.columns) ||
      (axes.size() == 2 && !absl::SimpleAtoi(axes.front(), &layout.info.rows))) {
    return BadInput(file.path(), "has the shape ", Quoted(shape), "; rows x columns is needed");
  }
  CREG_RETURN_IF_ERROR(CheckLayout(file, layout));
  return layout;
}

std::string NpyHeader(ElementType type, size_t rows, size_t columns) {
  constexpr size_t kPreambleBytes = 10;
  constexpr size_t kTotalBytes = 128;  // A multiple of 64, and enough for any shape.
  std::string dictionary =
      absl::StrCat("{'descr': '", type.bytes == 1 ? "|" : "<",
                   std::string(1, kKindLetters[static_cast<size_t>(type.kind)]), type.bytes,
                   "', 'fortran_order': False, 'shape': (", rows, ", ", columns, "), }");
  dictionary.resize(kTotalBytes - kPreambleBytes - 1, ' ');
  const std::string version_and_length = {1, 0, kTotalBytes - kPreambleBytes, 0};
  return absl::StrCat(std::string(kMagic), version_and_length, dictionary, "\n");
}

}  // namespace creg::experiments
