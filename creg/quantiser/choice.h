#ifndef CREG_QUANTISER_CHOICE_H_
#define CREG_QUANTISER_CHOICE_H_

#include <cstddef>
#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "creg/options.h"
#include "creg/quantiser/quantiser.h"
#include "creg/vector_store/space.h"

namespace creg {

// Which codes an index gets, and the making of them.

// Whether vectors of this layout can have codes at all.
bool CanHaveCodes(const Layout& layout, Metric metric);

// The codes that stand in for vectors on disk, where a file has the `present` ones. There memory
// counts for more than the cost of a longer rerank, so rotated codes are kept, and otherwise short
// ones are taken unless `asked` names the bits.
CodeShape CodesForDisk(Codes asked, size_t dimension, CodeShape present);

// Fits a ScalarCoder to the first `size` vectors of `space`, and encodes them all.
absl::StatusOr<Quantiser> Quantise(const Space& space, size_t size, uint32_t bits,
                                   ThreadTeam& team);

// The same for all vectors of a space in memory, with the codes that `asked` stands for, if any.
absl::StatusOr<std::optional<Quantiser>> QuantiseAsAsked(const Space& space, Codes asked,
                                                         ThreadTeam& team);

}  // namespace creg

#endif  // CREG_QUANTISER_CHOICE_H_
