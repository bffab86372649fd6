#ifndef CREG_QUANTISER_CHOICE_H_
#define CREG_QUANTISER_CHOICE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/options.h"
#include "creg/quantiser/scalar_quantiser.h"
#include "creg/vector_store/space.h"

namespace creg {

// Which codes an index gets, and the making of them.

// All that the choice may know of the data. Its vectors are transformed, and lie back to back.
struct DataSample {
  size_t dimension;
  Metric metric;
  std::vector<float> vectors;
  // A few more vectors, and the squared L2 distance from each to its tenth neighbour in the whole.
  std::vector<float> probes = {};
  std::vector<float> neighbor_distances = {};
};

// Returns 4 if the error of such codes is small beside the distances between neighbours, else 8.
uint32_t ChooseCodeBits(const DataSample& sample);

// Whether vectors of this layout can have codes at all.
bool CanHaveCodes(const Layout& layout, Metric metric);

// The bits of the codes that stand in for vectors on disk. There memory counts for more than the
// cost of a longer rerank, so unless `asked` names the bits, the shortest useful codes are taken.
uint32_t CodeBitsForDisk(Codes asked, size_t dimension);

// Fits a quantiser to the first `size` vectors of `space`, and encodes them all.
absl::StatusOr<ScalarQuantiser> Quantise(const Space& space, size_t size, uint32_t bits,
                                         ThreadTeam& team);

// The same for all vectors of a space in memory, with the codes that `asked` stands for, if any.
absl::StatusOr<std::optional<ScalarQuantiser>> QuantiseAsAsked(const Space& space, Codes asked,
                                                               ThreadTeam& team);

}  // namespace creg

#endif  // CREG_QUANTISER_CHOICE_H_
