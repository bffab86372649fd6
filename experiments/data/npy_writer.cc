#include "experiments/data/npy_writer.h"

#include "absl/strings/str_cat.h"
#include "creg/base/file.h"
#include "creg/base/status_macros.h"
#include "experiments/data/formats/npy_header.h"

namespace creg::experiments {
namespace {

template <typename T>
absl::Status Write(const std::string& path, ElementType type, std::span<const T> values,
                   size_t rows, size_t columns) {
  if (values.size() != rows * columns) {
    return absl::InternalError(
        absl::StrCat(path, ": ", values.size(), " values do not make ", rows, " x ", columns));
  }
  CREG_ASSIGN_OR_RETURN(AtomicFile file, AtomicFile::Create(path));
  CREG_RETURN_IF_ERROR(file.Write(NpyHeader(type, rows, columns)));
  CREG_RETURN_IF_ERROR(file.Write(values.data(), values.size_bytes()));
  return file.Commit();
}

}  // namespace

absl::Status WriteNpy(const std::string& path, std::span<const int64_t> values, size_t rows,
                      size_t columns) {
  return Write(path, kInt64, values, rows, columns);
}

absl::Status WriteNpy(const std::string& path, std::span<const float> values, size_t rows,
                      size_t columns) {
  return Write(path, kFloat32, values, rows, columns);
}

}  // namespace creg::experiments
