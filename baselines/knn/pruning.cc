#include "baselines/knn/pruning.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace creg::baselines {

void PruneByCount(const Space& space, size_t degree, std::vector<Scored>& candidates) {
  if (candidates.size() <= degree) return;
  std::vector<Vertex> earlier;
  std::vector<float> distances(candidates.size());
  std::vector<size_t> counts;
  for (const Scored candidate : candidates) {
    space.Score(space.row(candidate.vertex()), earlier, candidate.distance(), distances.data());
    counts.push_back(std::count_if(distances.begin(), distances.begin() + earlier.size(),
                                   [&](float between) { return between < candidate.distance(); }));
    earlier.push_back(candidate.vertex());
  }
  std::vector<size_t> ranked = counts;
  std::ranges::nth_element(ranked, ranked.begin() + degree);
  size_t kept = 0;
  for (size_t i = 0; kept < degree; ++i) {
    if (counts[i] <= ranked[degree]) candidates[kept++] = candidates[i];
  }
  candidates.resize(degree);
}

Occlusion Occlusion::ByAngle(size_t degree, double angle) {
  return {degree, static_cast<float>(std::cos(angle * std::numbers::pi / 180))};
}

float Occlusion::Shadow(float to_b, float to_c) const {
  if (!cosine_.has_value()) return to_c;
  // The law of cosines, solved for the far side so that a copy of v needs no special case.
  return to_b + to_c - 2 * *cosine_ * std::sqrt(to_b) * std::sqrt(to_c);
}

// Each candidate that stays strikes out all that it hides at once, so distances come in batches.
void Occlusion::Prune(const Space& space, std::vector<Scored>& candidates) {
  size_t kept = 1;
  for (; kept < std::min(degree_, candidates.size()); ++kept) {
    const Scored last = candidates[kept - 1];
    rest_.clear();
    shadows_.clear();
    for (const Scored candidate : std::span(candidates).subspan(kept)) {
      rest_.push_back(candidate.vertex());
      shadows_.push_back(Shadow(last.distance(), candidate.distance()));
    }
    distances_.resize(rest_.size());
    space.Score(space.row(last.vertex()), rest_, std::ranges::max(shadows_), distances_.data());
    size_t end = kept;
    for (size_t i = 0; i < rest_.size(); ++i) {
      candidates[end] = candidates[kept + i];
      end += distances_[i] >= shadows_[i];
    }
    candidates.resize(end);
  }
  candidates.resize(std::min(kept, candidates.size()));
}

void Occlusion::AddReverseEdges(const Space& space, EdgeLists& lists) {
  for (Vertex vertex = 0; vertex < lists.size(); ++vertex) {
    for (const Scored edge : lists[vertex]) {
      std::vector<Scored>& back = lists[edge.vertex()];
      if (std::ranges::find(back, vertex, &Scored::vertex) != back.end()) continue;
      back.emplace_back(edge.distance(), vertex);
      if (back.size() <= degree_) continue;
      std::sort(back.begin(), back.end());
      Prune(space, back);
    }
  }
}

}  // namespace creg::baselines
