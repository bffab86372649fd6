#ifndef EXPERIMENTS_DATA_DEG_FILE_H_
#define EXPERIMENTS_DATA_DEG_FILE_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/base/file.h"
#include "experiments/data/formats/binary_layout.h"

namespace creg::experiments {

struct DegVertex {
  std::vector<float> vector;
  // Positions in the file, not labels. Empty slots are left out, so there may be fewer than degree.
  std::vector<uint32_t> neighbors;
  std::vector<float> weights;  // One per neighbour: the squared Euclidean distance, as stored.
  uint32_t label = 0;
};

// A deglib graph over float32 vectors under L2, read vertex by vertex.
class DegFile {
 public:
  static absl::StatusOr<DegFile> Open(const std::string& path);

  size_t dimension() const { return header_.dimension; }
  size_t size() const { return header_.size; }
  size_t degree() const { return header_.degree; }

  // Refuses numbers that are not finite, and neighbours outside the graph. Whether the graph is
  // symmetric and connected is the caller's to check.
  absl::Status ReadNext(DegVertex& vertex);

 private:
  DegFile(InputFile file, DegHeader header) : file_(std::move(file)), header_(header) {}

  InputFile file_;
  DegHeader header_;
  size_t next_ = 0;
  std::vector<char> record_;
};

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_DEG_FILE_H_
