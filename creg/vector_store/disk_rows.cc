#include "creg/vector_store/disk_rows.h"

#include <fcntl.h>
#include <sys/uio.h>

#include "absl/container/inlined_vector.h"
#include "creg/base/status_macros.h"

namespace creg {

DiskRows::DiskRows(InputFile file, uint64_t offset, size_t row_bytes)
    : file_(std::move(file)), offset_(offset), row_bytes_(row_bytes) {
  posix_fadvise(file_.descriptor(), 0, 0, POSIX_FADV_RANDOM);  // Reading ahead would be a waste.
}

// The first pass takes what the page cache has, and asks the disk for all the rest at once. The
// second waits for that, so a cold query pays the disk's latency about once, and not once a row.
absl::Status DiskRows::Read(std::span<const Vertex> rows, std::byte* out) const {
  struct Pending {
    off_t offset;
    iovec target;
  };
  absl::InlinedVector<Pending, 64> pending;
  for (size_t first = 0, end = 0; first < rows.size(); first = end) {
    for (end = first + 1; end < rows.size() && rows[end] == rows[end - 1] + 1;) ++end;
    const Pending run = {static_cast<off_t>(offset_ + rows[first] * row_bytes_),
                         {out + first * row_bytes_, (end - first) * row_bytes_}};
    const auto bytes = static_cast<ssize_t>(run.target.iov_len);
    if (preadv2(file_.descriptor(), &run.target, 1, run.offset, RWF_NOWAIT) == bytes) continue;
    posix_fadvise(file_.descriptor(), run.offset, bytes, POSIX_FADV_WILLNEED);
    pending.push_back(run);
  }
  for (const Pending& run : pending) {
    CREG_RETURN_IF_ERROR(file_.ReadAt(run.offset, run.target.iov_base, run.target.iov_len));
  }
  return absl::OkStatus();
}

}  // namespace creg
