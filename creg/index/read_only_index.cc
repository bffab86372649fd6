// The public calls that only read: those of ReadOnlyIndex and Explorer.

#include <algorithm>
#include <atomic>
#include <utility>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "creg/file/index_file.h"
#include "creg/index.h"
#include "creg/index/batches.h"
#include "creg/index/pager.h"
#include "creg/index/queries.h"

namespace creg {
namespace {

// The vertices that are visible now, by rising id.
std::vector<Vertex> VisibleVertices(const IdMap& ids) {
  const size_t now = ids.published();
  std::vector<Vertex> vertices;
  vertices.reserve(now);
  for (Vertex vertex = 0; vertex < now; ++vertex) {
    if (!ids.any_hidden() || !ids.IsHiddenAt(vertex, now)) vertices.push_back(vertex);
  }
  std::ranges::sort(vertices, {}, [&](Vertex vertex) { return ids.IdOf(vertex); });
  return vertices;
}

std::vector<uint64_t> IdsOf(const IdMap& ids, std::span<const Vertex> vertices) {
  std::vector<uint64_t> found(vertices.size());
  std::ranges::transform(vertices, found.begin(), [&](Vertex vertex) { return ids.IdOf(vertex); });
  return found;
}

}  // namespace

Explorer::Explorer(std::unique_ptr<Pager> pager) : pager_(std::move(pager)) {}
Explorer::Explorer(Explorer&&) noexcept = default;
Explorer& Explorer::operator=(Explorer&&) noexcept = default;
Explorer::~Explorer() = default;

absl::StatusOr<std::vector<Neighbor>> Explorer::Next(size_t k) { return pager_->Next(k); }

ReadOnlyIndex::ReadOnlyIndex(std::unique_ptr<IndexCore> core) : core_(std::move(core)) {}
ReadOnlyIndex::ReadOnlyIndex(ReadOnlyIndex&&) noexcept = default;
ReadOnlyIndex& ReadOnlyIndex::operator=(ReadOnlyIndex&&) noexcept = default;
ReadOnlyIndex::~ReadOnlyIndex() = default;

absl::StatusOr<ReadOnlyIndex> ReadOnlyIndex::Load(const std::string& path,
                                                  const LoadOptions& options) {
  CREG_ASSIGN_OR_RETURN(auto core, ReadIndexFile(path, options, Use::kSearchOnly));
  core->Freeze();
  return ReadOnlyIndex(std::move(core));
}

absl::StatusOr<std::vector<Neighbor>> ReadOnlyIndex::Search(std::span<const float> query,
                                                            const SearchOptions& options) const {
  std::vector<Neighbor> results;
  CREG_RETURN_IF_ERROR(Search(query, options, results));
  return results;
}

absl::StatusOr<std::vector<Neighbor>> ReadOnlyIndex::Explore(uint64_t id,
                                                             const SearchOptions& options) const {
  std::vector<Neighbor> results;
  CREG_RETURN_IF_ERROR(Explore(id, options, results));
  return results;
}

absl::Status ReadOnlyIndex::Search(std::span<const float> query, const SearchOptions& options,
                                   std::vector<Neighbor>& results) const {
  return SearchIn(*GenerationPin(core_->generation), core_->options, query, options, results);
}

absl::Status ReadOnlyIndex::Explore(uint64_t id, const SearchOptions& options,
                                    std::vector<Neighbor>& results) const {
  results.clear();
  const GenerationPin generation(core_->generation);
  const std::optional<Vertex> origin = generation->ids.Find(id);
  if (!origin) return UnknownId(id);
  return ExploreIn(*generation, core_->options, *origin, options, results);
}

absl::StatusOr<std::vector<std::vector<Neighbor>>> ReadOnlyIndex::SearchBatch(
    const Vectors& queries, const SearchOptions& options, const BatchOptions& batch) const {
  const size_t dimension = core_->options.dimension;
  if (queries.size() % queries.SizeOfRow(dimension) != 0) {
    return absl::InvalidArgumentError(absl::StrCat("got ", queries.size(),
                                                   " values, which are not whole vectors of ",
                                                   dimension, " dimensions"));
  }
  const auto begin = [&](size_t row, RunningQuery& query) {
    const Generation& generation = *query.pin.emplace(core_->generation);
    query.run.emplace(QueryRun::Setup{generation, core_->options, options, /*interleaved=*/true},
                      kNoVertex);
    // The run copies it before a filter could start another search on this thread.
    thread_local std::vector<float> converted;
    converted.resize(dimension);
    return query.run->Begin(queries.Row(row, converted));
  };
  return AnswerBatch(queries.size() / queries.SizeOfRow(dimension), options, batch, begin);
}

absl::StatusOr<std::vector<std::vector<Neighbor>>> ReadOnlyIndex::ExploreBatch(
    std::span<const uint64_t> ids, const SearchOptions& options, const BatchOptions& batch) const {
  return AnswerBatch(ids.size(), options, batch, [&](size_t row, RunningQuery& query) {
    const Generation& generation = *query.pin.emplace(core_->generation);
    const std::optional<Vertex> origin = generation.ids.Find(ids[row]);
    if (!origin) return UnknownId(ids[row]);
    return query.run
        .emplace(QueryRun::Setup{generation, core_->options, options, /*interleaved=*/true},
                 *origin)
        .Begin();
  });
}

absl::StatusOr<std::vector<Neighbor>> ReadOnlyIndex::SearchRadius(
    std::span<const float> query, float radius, const SearchOptions& options) const {
  std::vector<Neighbor> results;
  CREG_RETURN_IF_ERROR(SearchRadiusIn(*GenerationPin(core_->generation), core_->options, query,
                                      radius, options, results));
  return results;
}

absl::StatusOr<KnnGraph> ReadOnlyIndex::BuildKnnGraph(const SearchOptions& options,
                                                      const BatchOptions& batch) const {
  const GenerationPin generation(core_->generation);
  const std::vector<Vertex> vertices = VisibleVertices(generation->ids);
  // They are explored in the order of storage, in which each finds its neighbours in the cache.
  std::vector<uint32_t> rows(vertices.size());
  for (uint32_t row = 0; row < rows.size(); ++row) rows[row] = row;
  std::ranges::sort(rows, {}, [&](uint32_t row) { return vertices[row]; });
  const auto explore = [&](size_t i, RunningQuery& query) {
    const QueryRun::Setup setup = {*generation, core_->options, options, /*interleaved=*/true};
    return query.run.emplace(setup, vertices[rows[i]]).Begin();
  };
  CREG_ASSIGN_OR_RETURN(auto found, AnswerBatch(rows.size(), options, batch, explore));
  KnnGraph graph = {IdsOf(generation->ids, vertices), decltype(found)(found.size())};
  for (size_t i = 0; i < rows.size(); ++i) graph.neighbors[rows[i]] = std::move(found[i]);
  return graph;
}

absl::StatusOr<Explorer> ReadOnlyIndex::ExploreInPages(uint64_t id,
                                                       const SearchOptions& options) const {
  if (!Contains(id)) return UnknownId(id);
  CREG_RETURN_IF_ERROR(CheckSearchOptions(options));
  return Explorer(std::make_unique<Pager>(*core_, id, options));
}

absl::StatusOr<std::vector<float>> ReadOnlyIndex::Get(uint64_t id) const {
  const GenerationPin generation(core_->generation);
  const std::optional<Vertex> vertex = generation->ids.Find(id);
  if (!vertex) return UnknownId(id);
  std::vector<float> vector(core_->options.dimension);
  CREG_RETURN_IF_ERROR(generation->space.FetchAsGiven(*vertex, vector));
  return vector;
}

std::vector<uint64_t> ReadOnlyIndex::Ids() const {
  const GenerationPin generation(core_->generation);
  return IdsOf(generation->ids, VisibleVertices(generation->ids));
}

absl::StatusOr<std::vector<uint64_t>> ReadOnlyIndex::AdjacentIds(uint64_t id) const {
  const GenerationPin generation(core_->generation);
  const std::optional<Vertex> vertex = generation->ids.Find(id);
  if (!vertex) return UnknownId(id);
  std::vector<uint64_t> adjacent;
  for (const Vertex& slot : generation->graph.neighbors(*vertex)) {
    const Vertex other = __atomic_load_n(&slot, __ATOMIC_ACQUIRE);
    const uint64_t other_id = generation->ids.IdOf(other);
    // A vertex that is being added or replaced has edges while it is not visible.
    if (other_id != id && generation->ids.Find(other_id) == other) adjacent.push_back(other_id);
  }
  return adjacent;
}

bool ReadOnlyIndex::Contains(uint64_t id) const {
  return GenerationPin(core_->generation)->ids.Find(id).has_value();
}

size_t ReadOnlyIndex::size() const { return GenerationPin(core_->generation)->ids.visible_count(); }

const IndexOptions& ReadOnlyIndex::options() const { return core_->options; }

StorageStats ReadOnlyIndex::Storage() const {
  const GenerationPin generation(core_->generation);
  const VectorStore& store = generation->space.store();
  const Quantiser* const quantiser = generation->vectors().quantiser;
  const size_t visible = generation->ids.visible_count();
  const size_t rows = generation->ids.published();
  const Layout layout = generation->space.layout();
  const LearntEntries& entries = generation->graph.entries();
  const size_t length_bytes = layout.keeps_lengths || layout.lifted ? sizeof(float) : 0;
  const size_t slot_bytes = sizeof(Vertex) + (generation->graph.has_weights() ? sizeof(float) : 0);
  StorageStats stats = {
      .stored_as = IsFloat32(store.encoding()) ? "float32" : EncodingName(store.encoding()),
      .code_bits = quantiser != nullptr ? quantiser->shape().bits : 0,
      .vectors_on_disk = store.on_disk(),
      .mapped = generation->mapped,
      .removed = rows - visible,
      .vector_bytes = rows * (length_bytes + (store.on_disk() ? 0 : store.format().stride())),
      .code_bytes = quantiser != nullptr ? rows * quantiser->bytes_per_vector() : 0,
      .graph_bytes = rows * generation->graph.degree() * slot_bytes,
      .id_bytes = generation->ids.bytes(),
      .lifted = layout.lifted,
      .learnt_entries = entries.for_clusters.size() + entries.for_queries.size()};
  stats.total_bytes = stats.vector_bytes + stats.code_bytes + stats.graph_bytes + stats.id_bytes;
  return stats;
}

}  // namespace creg
