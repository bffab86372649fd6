#include "experiments/data/truth/mapped_vectors.h"

#include <sys/mman.h>

#include <cerrno>
#include <cstdint>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "creg/base/file.h"
#include "creg/base/status_macros.h"

namespace creg::experiments {

absl::StatusOr<MappedVectors> MappedVectors::Open(const std::string& path, size_t count,
                                                  size_t dimension) {
  CREG_ASSIGN_OR_RETURN(const InputFile file, InputFile::Open(path));
  uint32_t shape[2] = {};
  CREG_RETURN_IF_ERROR(file.ReadAt(0, shape, sizeof(shape)));
  const size_t bytes = sizeof(shape) + count * dimension * sizeof(float);
  if (shape[0] < count || shape[1] != dimension || file.size() < bytes) {
    return absl::DataLossError(
        absl::StrCat(path, ": does not hold ", count, " vectors of dimension ", dimension));
  }
  void* const address = mmap(nullptr, bytes, PROT_READ, MAP_SHARED, file.descriptor(), 0);
  if (address == MAP_FAILED) {
    return absl::ResourceExhaustedError(
        absl::StrCat(path, ": cannot map: ", std::generic_category().message(errno)));
  }
  const auto* values = reinterpret_cast<const float*>(static_cast<char*>(address) + sizeof(shape));
  return MappedVectors({address, [bytes](void* mapping) { munmap(mapping, bytes); }},
                       {values, count, dimension});
}

}  // namespace creg::experiments
