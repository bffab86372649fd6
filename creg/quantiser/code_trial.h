#ifndef CREG_QUANTISER_CODE_TRIAL_H_
#define CREG_QUANTISER_CODE_TRIAL_H_

#include <cstddef>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/base/thread_team.h"
#include "creg/quantiser/quantiser.h"
#include "creg/search/scored.h"
#include "creg/vector_store/space.h"

namespace creg {

// A few stored vectors with their true neighbours, on which codes can be tried before all vectors
// are encoded.
class CodeTrial {
 public:
  static constexpr size_t kNeighbors = 100;

  // The vectors are in memory, and there are more than kNeighbors. It costs a scan.
  static CodeTrial Of(const Space& space, ThreadTeam& team);

  // The standard deviation of the estimates' errors among a probe's neighbours, as a share of the
  // way from the 10th neighbour to the 100th, or to the end of its cluster. Three probes in four
  // have at most this much. It writes to the first rows of `quantiser`.
  absl::StatusOr<float> NoiseOf(Quantiser& quantiser, ThreadTeam& team) const;

 private:
  struct Probe {
    Vertex vertex;
    std::vector<Scored> neighbors;  // They are sorted, and the probe is not among them.
  };

  explicit CodeTrial(const Space& space) : space_(&space) {}
  absl::StatusOr<float> NoiseAround(size_t probe, Quantiser& quantiser) const;

  const Space* space_;
  std::vector<Probe> probes_;
};

}  // namespace creg

#endif  // CREG_QUANTISER_CODE_TRIAL_H_
