#include "creg/index.h"

#include <mutex>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "creg/graph/properties.h"
#include "creg/graph/refinement.h"
#include "creg/internal/index_data.h"
#include "creg/internal/index_file.h"
#include "creg/internal/pager.h"
#include "creg/internal/queries.h"

namespace creg {

Explorer::Explorer(std::unique_ptr<Pager> pager) : pager_(std::move(pager)) {}
Explorer::Explorer(Explorer&&) noexcept = default;
Explorer& Explorer::operator=(Explorer&&) noexcept = default;
Explorer::~Explorer() = default;

absl::StatusOr<std::vector<Neighbor>> Explorer::Next(size_t k) { return pager_->Next(k); }

ReadOnlyIndex::ReadOnlyIndex(std::unique_ptr<IndexData> data) : data_(std::move(data)) {}
ReadOnlyIndex::ReadOnlyIndex(ReadOnlyIndex&&) noexcept = default;
ReadOnlyIndex& ReadOnlyIndex::operator=(ReadOnlyIndex&&) noexcept = default;
ReadOnlyIndex::~ReadOnlyIndex() = default;

absl::StatusOr<ReadOnlyIndex> ReadOnlyIndex::Load(const std::string& path,
                                                  const LoadOptions& options) {
  CREG_ASSIGN_OR_RETURN(auto data, ReadIndexFile(path, options, Use::kSearchOnly));
  return ReadOnlyIndex(std::move(data));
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
  return SearchIndex(*data_, query, options, results);
}

absl::Status ReadOnlyIndex::Explore(uint64_t id, const SearchOptions& options,
                                    std::vector<Neighbor>& results) const {
  return ExploreIndex(*data_, id, id, options, results);
}

absl::StatusOr<Explorer> ReadOnlyIndex::ExploreInPages(uint64_t id,
                                                       const SearchOptions& options) const {
  const ReaderGate::Entry entry(data_->gate);
  CREG_RETURN_IF_ERROR(data_->VertexOf(id).status());
  CREG_RETURN_IF_ERROR(LimitsOf(*data_, options).status());
  return Explorer(std::make_unique<Pager>(*data_, id, options));
}

bool ReadOnlyIndex::Contains(uint64_t id) const {
  const ReaderGate::Entry entry(data_->gate);
  return data_->Contains(id);
}

size_t ReadOnlyIndex::size() const { return data_->graph.size(); }
const IndexOptions& ReadOnlyIndex::options() const { return data_->options; }

Index::Index(std::unique_ptr<IndexData> data) : ReadOnlyIndex(std::move(data)) {}

absl::StatusOr<Index> Index::Create(const IndexOptions& options) {
  CREG_RETURN_IF_ERROR(Validate(options));
  return Index(std::make_unique<IndexData>(options));
}

absl::StatusOr<Index> Index::Load(const std::string& path, const LoadOptions& options) {
  CREG_ASSIGN_OR_RETURN(auto data, ReadIndexFile(path, options, Use::kChange));
  return Index(std::move(data));
}

absl::Status Index::Add(uint64_t id, std::span<const float> vector) {
  return AddBatch({&id, 1}, vector);
}

absl::Status Index::AddBatch(std::span<const uint64_t> ids, std::span<const float> vectors,
                             const AddOptions& options) {
  if (options.threads < 1 || options.threads > kMaxThreads) {
    return absl::InvalidArgumentError(
        absl::StrCat("threads must be from 1 to ", kMaxThreads, ", not ", options.threads));
  }
  const std::lock_guard lock(data_->writer);
  const absl::Cleanup tidy = [&] { data_->DropUnlinked(); };  // After an exception too.
  CREG_RETURN_IF_ERROR(data_->AppendVectors(ids, vectors));
  return data_->LinkVectors(options.threads, options.progress);
}

absl::Status Index::Remove(uint64_t id) { return RemoveBatch({&id, 1}); }

absl::Status Index::RemoveBatch(std::span<const uint64_t> ids) {
  const std::lock_guard lock(data_->writer);
  return data_->Remove(ids);
}

size_t Index::Refine(size_t iterations) {
  size_t improved = 0;
  for (size_t i = 0; i < iterations; ++i) {
    const std::lock_guard lock(data_->writer);  // Other changes need not wait for the whole call.
    improved += RefineOnce(data_->space, data_->options, data_->refinements++, data_->graph);
  }
  return improved;
}

absl::Status Index::Save(const std::string& path) const {
  const std::lock_guard lock(data_->writer);
  return WriteIndexFile(*data_, path);
}

ReadOnlyIndex Index::Freeze() && {
  data_->graph.DropWeights();
  data_->gate.OpenForGood();
  return ReadOnlyIndex(std::move(data_));
}

GraphStats Index::Stats() const {
  const std::lock_guard lock(data_->writer);
  const Graph& graph = data_->graph;
  return {.regular = IsRegular(graph),
          .symmetric = IsSymmetric(graph),
          .connected = IsConnected(graph),
          .weights_are_distances = WeightsAreDistances(graph, data_->space),
          .average_neighbor_distance = AverageNeighborDistance(graph),
          .refine_iterations = data_->refinements};
}

double Index::GraphQuality(size_t sample) const {
  const std::lock_guard lock(data_->writer);
  return creg::GraphQuality(data_->graph, data_->space, sample);
}

}  // namespace creg
