#include "creg/tuning/query_fitting.h"

#include <algorithm>
#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "creg/graph/edge_swap.h"
#include "creg/graph/refinement.h"
#include "creg/search/entry_router.h"
#include "creg/search/scratch.h"

namespace creg {
namespace {

// The benchmark `answers` measures what these choices gain, and what they cost ordinary queries.
constexpr size_t kAnswers = 10;
constexpr double kCheapRecall = 0.8;
// The thorough search aims at the first of these that costs at most so many cheap ones.
constexpr std::array kThoroughRecalls = {0.998, 0.995, 0.99, 0.98, 0.97, 0.95};
constexpr float kMostCostRatio = 8;
// At each end of a new edge, so many edges are considered for giving way.
constexpr size_t kSpareEdges = 4;

Effort ThoroughEffort(const Calibration& calibration, const Effort& cheap) {
  Effort effort;
  for (const double recall : kThoroughRecalls) {
    effort = calibration.ForRecall(recall, kAnswers, 0);
    if (effort.cost <= kMostCostRatio * cheap.cost) break;
  }
  return effort;
}

class QueryFitter {
 public:
  QueryFitter(const SearchedGraph& searched, const Calibration& calibration)
      : searched_(searched),
        space_(searched.vectors.space),
        calibration_(calibration),
        cheap_(calibration.ForRecall(kCheapRecall, kAnswers, 0)),
        thorough_(ThoroughEffort(calibration, cheap_)),
        graph_(searched.graph) {}

  void Fit(std::span<const float> values, std::vector<EdgeEdit>& edits) {
    const Query query = space_.PrepareQuery(values, query_buffer_);
    const std::vector<Scored> answers = Search(query, thorough_);
    std::vector<Vertex> found;
    for (const Scored one : Search(query, cheap_)) found.push_back(one.vertex());
    for (const Scored answer : answers) {
      if (scratch_->searcher.range_search().visited().Contains(answer.vertex())) continue;
      if (std::optional<EdgeEdit> edit = Connect(query, found, answer.vertex())) {
        edits.push_back(*std::move(edit));
      }
      found.push_back(answer.vertex());
    }
  }

 private:
  std::vector<Scored> Search(const Query& query, const Effort& effort) {
    const size_t spaced = RouteQuery(searched_.graph, searched_.entry_vertices, scratch_->seeds);
    const StoppingRule rule =
        effort.RuleFor(kAnswers, calibration_.scale.ForCalibratedEps(space_.metric(), query));
    const std::span<const Scored> found =
        scratch_->searcher.Run(graph_, searched_.vectors, query, scratch_->seeds, rule,
                               {.typical_seeds = spaced, .rows = &searched_.vectors.rows()});
    return {found.begin(), found.end()};
  }

  // Half of a vertex's edges stay those of the ordinary graph, for all other queries.
  bool CanPinMore(Vertex vertex) const {
    const size_t pinned = std::ranges::count(graph_.weights(vertex), kPinnedWeight);
    return 2 * pinned < graph_.degree();
  }

  // The edges of a vertex that lead farthest from the query, and so serve it least.
  std::vector<Link> SpareEdges(const Query& query, Vertex vertex) {
    const std::span<const Vertex> neighbors = graph_.neighbors(vertex);
    distances_.resize(neighbors.size());
    space_.Score(query, {neighbors}, distances_.data());
    std::vector<Scored> slots;
    for (uint32_t slot = 0; slot < neighbors.size(); ++slot) {
      if (graph_.weights(vertex)[slot] != kPinnedWeight) slots.emplace_back(distances_[slot], slot);
    }
    std::sort(slots.begin(), slots.end(), std::greater());
    std::vector<Link> links(std::min(kSpareEdges, slots.size()));
    for (size_t i = 0; i < links.size(); ++i) {
      links[i] = {neighbors[slots[i].vertex()], graph_.weights(vertex)[slots[i].vertex()]};
    }
    return links;
  }

  // Joins c to the nearest of `found`, which is a. Of their spare edges, the two give way whose far
  // ends b and d then make the best edge.
  std::optional<EdgeEdit> Connect(const Query& query, std::span<const Vertex> found, Vertex c) {
    if (!CanPinMore(c)) return std::nullopt;
    std::optional<Scored> nearest;
    for (const Vertex a : found) {
      if (graph_.HasEdge(a, c)) return std::nullopt;
      const Scored candidate(space_.Between(a, c), a);
      if (a != c && CanPinMore(a) && (!nearest || candidate < *nearest)) nearest = candidate;
    }
    if (!nearest) return std::nullopt;
    const Vertex a = nearest->vertex();
    const std::vector<Link> spare_of_c = SpareEdges(query, c);
    std::optional<EdgeSwap> best;
    double least_growth = 0;
    for (const Link b : SpareEdges(query, a)) {
      for (const Link d : spare_of_c) {
        if (b.to == d.to || graph_.HasEdge(b.to, d.to)) continue;
        const float weight = space_.Between(b.to, d.to);
        const double growth = double{weight} - b.weight - d.weight;
        if (best && growth >= least_growth) continue;
        least_growth = growth;
        best = {a, b.to, c, d.to, kPinnedWeight, weight};
      }
    }
    return best ? TrySwapEdges(*best, graph_, scratch_->marks) : std::nullopt;
  }

  const SearchedGraph& searched_;
  const Space& space_;
  const Calibration& calibration_;
  const Effort cheap_;
  const Effort thorough_;
  GraphDraft graph_;
  Scratch scratch_;
  QueryBuffer query_buffer_;
  std::vector<float> distances_;
};

}  // namespace

size_t FitRound(const SearchedGraph& searched, const Calibration& calibration,
                const FittingRound& round, ThreadTeam& team, Graph& graph) {
  if (graph.vertex_count() <= graph.degree() + 1) return 0;  // A complete graph has no swap.
  std::vector<std::vector<EdgeEdit>> plans(round.runs.size());
  team.ForEach(plans.size(), [&](size_t i) {
    QueryFitter fitter(searched, calibration);
    for (size_t step = round.runs[i].begin; step < round.runs[i].end; ++step) {
      fitter.Fit(round.queries[step], plans[i]);
    }
  });
  return CommitPlans(plans, graph);
}

}  // namespace creg
