#include "experiments/harness/participant.h"

#include <map>

namespace creg::experiments {

std::vector<Field> ByAlgorithm(const Field& field) {
  std::vector<Field> algorithms;
  std::map<CurveName, size_t> positions;
  for (Participant* participant : field) {
    const auto [known, is_new] = positions.emplace(participant->entry.curve(), algorithms.size());
    if (is_new) algorithms.emplace_back();
    algorithms[known->second].push_back(participant);
  }
  return algorithms;
}

}  // namespace creg::experiments
