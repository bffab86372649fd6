#include "creg/file/tuning_sections.h"

#include <algorithm>
#include <span>
#include <string>
#include <type_traits>

#include "creg/base/status_macros.h"
#include "creg/tuning/query_sample.h"

namespace creg {
namespace {

constexpr std::string_view kClusterEntries = "cluster_entries";
constexpr std::string_view kQueryEntries = "query_entries";
constexpr std::string_view kCalibration = "calibration";
constexpr std::string_view kQueries = "queries";

static_assert(std::is_trivially_copyable_v<Calibration> && sizeof(Calibration) == 1568,
              "index files hold these bytes");

template <typename T>
void Write(std::string_view name, std::span<const T> values, SectionWriter& writer) {
  if (values.empty()) return;
  writer.Begin(name);
  writer.Write(values.data(), values.size_bytes());
}

template <typename T>
absl::StatusOr<std::vector<T>> Take(const InputFile& file, std::string_view name, size_t most,
                                    std::vector<Section>& sections) {
  const auto section = std::ranges::find(sections, name, &Section::name);
  if (section == sections.end()) return std::vector<T>();
  if (section->bytes % sizeof(T) != 0 || section->bytes / sizeof(T) > most) {
    return Damaged(file, "damaged: the section \"", std::string(name), "\" has the wrong length");
  }
  std::vector<T> values(section->bytes / sizeof(T));
  CREG_RETURN_IF_ERROR(ReadSection(file, *section, values.data()));
  sections.erase(section);
  return values;
}

}  // namespace

void WriteTuningSections(const IndexCore& core, SectionWriter& writer) {
  const Generation& generation = core.generation.current();
  const Graph& graph = generation.graph;
  const auto write_entries = [&](std::string_view name, const EntrySet& set) {
    std::vector<Vertex> entries = set.ToVector();
    if (!entries.empty() && graph.vertex_count() < graph.size()) {
      const std::vector<Vertex> numbers = generation.NumbersWithoutGaps();
      for (Vertex& entry : entries) entry = numbers[entry];
    }
    Write<Vertex>(name, entries, writer);
  };
  write_entries(kClusterEntries, graph.entries().for_clusters);
  write_entries(kQueryEntries, graph.entries().for_queries);
  const Calibration& calibration = generation.calibration.current();
  if (calibration.probes > 0) Write<Calibration>(kCalibration, {&calibration, 1}, writer);
  Write<float>(kQueries, core.kept_queries, writer);
}

absl::Status TakeTuningSections(const InputFile& file, size_t size, std::vector<Section>& sections,
                                Generation& generation, std::vector<float>& kept_queries) {
  LearntEntries& learnt = generation.graph.entries();
  for (const auto& [name, set] : {std::pair(kClusterEntries, &learnt.for_clusters),
                                  std::pair(kQueryEntries, &learnt.for_queries)}) {
    CREG_ASSIGN_OR_RETURN(const std::vector<Vertex> entries,
                          Take<Vertex>(file, name, EntrySet::kCapacity, sections));
    if (!entries.empty() && std::ranges::max(entries) >= size) {
      return Damaged(file, "damaged: an entry vertex is out of range");
    }
    set->Assign(entries);
  }

  CREG_ASSIGN_OR_RETURN(const std::vector<Calibration> calibrations,
                        Take<Calibration>(file, kCalibration, 1, sections));
  for (const Calibration& calibration : calibrations) {
    if (!calibration.IsUsable()) return Damaged(file, "damaged: its calibration is unusable");
    generation.calibration.current() = calibration;
  }

  const size_t dimension = generation.space.dimension();
  CREG_ASSIGN_OR_RETURN(
      kept_queries, Take<float>(file, kQueries, MostKeptQueries(dimension) * dimension, sections));
  if (!QuerySample::Of(Vectors(kept_queries), generation.space).ok()) {
    return Damaged(file, "damaged: its queries are unusable");
  }
  return absl::OkStatus();
}

}  // namespace creg
