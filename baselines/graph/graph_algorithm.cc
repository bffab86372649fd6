#include "baselines/graph/graph_algorithm.h"

#include <algorithm>
#include <utility>

#include "baselines/graph/index_file.h"
#include "baselines/graph/seeds.h"
#include "creg/base/status_macros.h"
#include "creg/vector_store/layout.h"

namespace creg::baselines {
namespace {

constexpr uint64_t kSeedStream = 100;  // Apart from the streams of any build.

void CopyIds(std::span<const Scored> found, std::span<int64_t> ids) {
  for (size_t i = 0; i < std::min(found.size(), ids.size()); ++i) ids[i] = found[i].vertex();
}

}  // namespace

absl::Status GraphAlgorithm::Save(const std::string& path) const {
  CREG_ASSIGN_OR_RETURN(AtomicFile file, AtomicFile::Create(path));
  CREG_RETURN_IF_ERROR(WriteSpace(space_, file));
  CREG_RETURN_IF_ERROR(WriteAdjacency(graph_, file));
  CREG_RETURN_IF_ERROR(WriteVertices(entries_, file));
  return file.Commit();
}

absl::Status GraphAlgorithm::Load(const std::string& path) {
  CREG_RETURN_IF_ERROR(Resume(path));
  return FitLayout(space_);
}

absl::Status GraphAlgorithm::Resume(const std::string& path) {
  CREG_ASSIGN_OR_RETURN(IndexReader reader, IndexReader::Open(path));
  CREG_ASSIGN_OR_RETURN(Space space, ReadSpace(problem_, reader));
  CREG_ASSIGN_OR_RETURN(Adjacency graph, ReadAdjacency(space.size(), reader));
  std::vector<Vertex> entries;
  CREG_RETURN_IF_ERROR(ReadVertices(space.size(), reader, entries));
  Adopt(std::move(space), std::move(graph), std::move(entries));
  return absl::OkStatus();
}

void GraphAlgorithm::Search(std::span<const float> query, std::span<int64_t> ids,
                            SearchStats* stats) {
  const Beam beam = {.query = space_.PrepareQuery(query, query_buffer_),
                     .k = ids.size(),
                     .width = std::max(width_, ids.size())};
  SearchStats work;
  const std::span<const Vertex> seeds = Seeds(beam, work);
  CopyIds(search_.Run(graph_, space_.ScorerFor(beam.query), seeds, {beam.width, eps_}), ids);
  AddWork(search_, work);
  if (stats != nullptr) *stats = work;
}

void GraphAlgorithm::Explore(const Exploration& exploration, std::span<int64_t> ids,
                             SearchStats* stats) {
  const StoppingRule limits = {ids.size(), EpsFor(exploration, ids.size(), graph_.size()),
                               exploration.budget};
  CopyIds(search_.Run(graph_, space_.ScorerFor(space_.QueryOf(exploration.query, query_buffer_)),
                      {&exploration.seed, 1}, limits, AllBut(exploration.query)),
          ids);
  if (stats != nullptr) *stats = {search_.distance_computations(), search_.hops()};
}

std::vector<uint32_t> GraphAlgorithm::Neighbors(uint32_t row) const {
  const std::span<const Vertex> neighbors = graph_.neighbors(row);
  return {neighbors.begin(), neighbors.end()};
}

std::span<const Vertex> GraphAlgorithm::Seeds(const Beam& beam, SearchStats& /*work*/) {
  return PaddedEntries(beam.width);
}

std::span<const Vertex> GraphAlgorithm::PaddedEntries(size_t count) {
  count = std::min(std::max(count, entries_.size()), graph_.size());
  if (padded_entries_.size() < count) {
    padded_entries_ =
        PadAtRandom(entries_, count, graph_.size(), Random(problem_.seed, kSeedStream));
  }
  return {padded_entries_.data(), count};
}

void GraphAlgorithm::Adopt(Space space, Adjacency graph, std::vector<Vertex> entries) {
  space_ = std::move(space);
  graph_ = std::move(graph);
  entries_ = std::move(entries);
  padded_entries_.clear();
}

}  // namespace creg::baselines
