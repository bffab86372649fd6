#include "creg/index/generation.h"

#include <sys/resource.h>

#include <algorithm>
#include <atomic>
#include <cstring>

#include "creg/base/status_macros.h"

namespace creg {
namespace {

std::atomic<uint64_t> next_serial = 0;

// Addresses cost nothing, unless the process has a limit on them. An index is laid out anew each
// time it doubles, so with this much to spare it is seldom copied only to grow.
size_t CapacityFor(size_t rows) {
  constexpr size_t kLeastCapacity = 64;
  rlimit addresses = {};
  const bool limited = getrlimit(RLIMIT_AS, &addresses) != 0 || addresses.rlim_cur != RLIM_INFINITY;
  return std::min(kMaxSize + 1, kLeastCapacity + rows + (limited ? rows / 4 : rows + rows / 4));
}

}  // namespace

Generation::Generation(const IndexOptions& options, const Form& form)
    : space(options.dimension, options.metric, options.distance, form.layout),
      graph(options.degree),
      serial(next_serial++) {
  space.store().set_residual(form.residual);
  if (form.codes.bits != 0) quantiser.emplace(options.dimension, options.metric, form.codes);
}

Form Generation::form() const {
  return {space.layout(), space.store().residual(), quantiser ? quantiser->shape() : CodeShape{}};
}

std::vector<NamedTable> Generation::Tables() {
  std::vector<NamedTable> tables;
  space.ListTables(tables);
  if (quantiser) quantiser->ListTables(tables);
  tables.push_back({"ids", &ids.rows()});
  graph.ListTables(tables);
  return tables;
}

absl::Status Generation::ResizeRows(size_t rows) {
  CREG_RETURN_IF_ERROR(space.Allocate(rows));
  if (quantiser) CREG_RETURN_IF_ERROR(quantiser->Allocate(rows));
  return ids.rows().Allocate(rows);
}

std::vector<Vertex> Generation::NumbersWithoutGaps() const {
  std::vector<Vertex> numbers(graph.size());
  Vertex next = 0;
  for (Vertex vertex = 0; vertex < numbers.size(); ++vertex) {
    numbers[vertex] = graph.IsRemoved(vertex) ? kNoVertex : next++;
  }
  return numbers;
}

void Generation::ForEachStretch(size_t rows, absl::FunctionRef<void(size_t, size_t)> visit) const {
  size_t begin = 0;
  for (size_t vertex = 0; vertex < std::min(rows, graph.size()); ++vertex) {
    if (!graph.IsRemoved(vertex)) continue;
    if (begin < vertex) visit(begin, vertex);
    begin = vertex + 1;
  }
  if (begin < rows) visit(begin, rows);
}

absl::StatusOr<std::unique_ptr<Generation>> Generation::CopyWithoutGaps(
    const IndexOptions& options) {
  auto copy = std::make_unique<Generation>(options, form());
  const size_t gaps = graph.size() - graph.vertex_count();
  const std::vector<NamedTable> sources = Tables();
  const std::vector<NamedTable> targets = copy->Tables();
  for (size_t i = 0; i < sources.size(); ++i) {
    const RawRows& source = *sources[i].rows;
    RawRows& target = *targets[i].rows;
    const bool per_vertex = sources[i].fixed_size == 0;
    CREG_RETURN_IF_ERROR(target.Allocate(source.size() - (per_vertex ? gaps : 0)));
    size_t copied = 0;
    const auto copy_rows = [&](size_t begin, size_t end) {
      std::memcpy(target.address_of(copied), source.address_of(begin),
                  (end - begin) * source.row_bytes());
      copied += end - begin;
    };
    if (per_vertex) {
      ForEachStretch(source.size(), copy_rows);
    } else {
      copy_rows(0, source.size());
    }
  }
  copy->graph.AdoptRows();
  copy->graph.entries().for_clusters.Assign(graph.entries().for_clusters.ToVector());
  copy->graph.entries().for_queries.Assign(graph.entries().for_queries.ToVector());
  copy->calibration.current() = calibration.current();
  copy->changes_since_calibration = changes_since_calibration.load();
  if (gaps > 0) copy->graph.Rename(NumbersWithoutGaps());
  return copy;
}

void Generation::Permute(size_t first, std::span<const Vertex> order, ThreadTeam& team) {
  for (const NamedTable& table : Tables()) {
    if (table.fixed_size == 0 && table.rows->size() > first)
      table.rows->Permute(first, order, team);
  }
  if (first >= graph.size()) return;
  std::vector<Vertex> renamed(order.size());
  for (Vertex vertex = 0; vertex < order.size(); ++vertex) renamed[order[vertex]] = vertex;
  graph.Rename(renamed);
}

absl::Status Generation::Open() {
  const size_t rows = ids.rows().size();
  const size_t capacity = graph.has_weights() ? CapacityFor(rows) : rows;
  if (graph.has_weights()) {
    for (const NamedTable& table : Tables()) {
      if (table.fixed_size == 0) CREG_RETURN_IF_ERROR(table.rows->ReserveAddresses(capacity));
    }
  }
  CREG_RETURN_IF_ERROR(graph.Open(capacity));
  return ids.Open(graph.size(), capacity);
}

}  // namespace creg
