#include "experiments/data/deg_file.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "creg/base/status_macros.h"
#include "experiments/data/formats/errors.h"

namespace creg::experiments {
namespace {

// Every field of a record takes four bytes.
template <typename T>
T Field(const std::vector<char>& record, size_t index) {
  T value;
  std::memcpy(&value, &record[index * 4], 4);
  return value;
}

}  // namespace

absl::StatusOr<DegFile> DegFile::Open(const std::string& path) {
  CREG_ASSIGN_OR_RETURN(InputFile file, InputFile::Open(path));
  CREG_ASSIGN_OR_RETURN(const DegHeader header, ReadDegHeader(file));
  return DegFile(std::move(file), header);
}

absl::Status DegFile::ReadNext(DegVertex& vertex) {
  if (next_ == size()) return BadInput(file_.path(), "has only ", size(), " vertices");
  const size_t position = next_++;
  const BinaryLayout layout = DegLayout(file_, header_);
  record_.resize(layout.row_bytes());
  CREG_RETURN_IF_ERROR(file_.ReadAt(layout.header_bytes + position * record_.size(), record_.data(),
                                    record_.size()));

  vertex.vector.resize(dimension());
  std::memcpy(vertex.vector.data(), record_.data(), dimension() * sizeof(float));
  const auto in_range = [](float value) { return std::abs(value) <= kMaxMagnitude; };
  if (!std::all_of(vertex.vector.begin(), vertex.vector.end(), in_range)) {
    return BadInput(file_.path(), "vertex ", position, " holds NaN, infinity or a magnitude above ",
                    kMaxMagnitude);
  }
  vertex.neighbors.clear();
  vertex.weights.clear();
  for (size_t slot = 0; slot < degree(); ++slot) {
    const auto neighbor = Field<uint32_t>(record_, dimension() + slot);
    const auto weight = Field<float>(record_, dimension() + degree() + slot);
    if (neighbor == position) continue;
    if (neighbor >= size()) {
      return BadInput(file_.path(), "vertex ", position, " has an edge to ", neighbor,
                      ", and there are ", size(), " vertices");
    }
    if (!std::isfinite(weight)) {
      return BadInput(file_.path(), "vertex ", position, " has an edge of weight ", weight);
    }
    vertex.neighbors.push_back(neighbor);
    vertex.weights.push_back(weight);
  }
  vertex.label = Field<uint32_t>(record_, dimension() + 2 * degree());
  return absl::OkStatus();
}

}  // namespace creg::experiments
