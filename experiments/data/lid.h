#ifndef EXPERIMENTS_DATA_LID_H_
#define EXPERIMENTS_DATA_LID_H_

#include "absl/status/statusor.h"
#include "experiments/data/dataset.h"

namespace creg::experiments {

// The intrinsic dimension of the base vectors by TwoNN (Facco et al., 2017), from a fixed sample
// of rows and their neighbours in the whole base. Under cosine it is that of the normalised
// vectors; otherwise distances are Euclidean. Duplicates count once. Cached.
absl::StatusOr<double> EstimateLid(const Dataset& dataset);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_LID_H_
