#ifndef CREG_QUANTISER_PRINCIPAL_AXES_H_
#define CREG_QUANTISER_PRINCIPAL_AXES_H_

#include <cstddef>
#include <span>
#include <vector>

#include "creg/base/thread_team.h"

namespace creg {

// The directions in which some vectors vary most.
struct PrincipalAxes {
  // `sample` holds whole vectors back to back, and `count` is at most `dimension`. The result does
  // not depend on the number of threads.
  static PrincipalAxes Of(std::vector<float> sample, size_t dimension, size_t count,
                          ThreadTeam& team);

  std::vector<float> center;
  // They are orthonormal and lie back to back, about in the order of their variance. Where the
  // sample spans fewer directions, any others make up the count.
  std::vector<float> axes;
};

}  // namespace creg

#endif  // CREG_QUANTISER_PRINCIPAL_AXES_H_
