#include "creg/file/index_file.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "creg/base/status_macros.h"
#include "creg/file/legacy_formats.h"
#include "creg/file/sections.h"
#include "creg/file/settings.h"
#include "creg/file/tuning_sections.h"
#include "creg/graph/properties.h"
#include "creg/index/tuner.h"
#include "creg/quantiser/choice.h"
#include "creg/vector_store/layout.h"

namespace creg {
namespace {

constexpr std::string_view kSettings = "settings";
constexpr size_t kMaxSettingsBytes = 1 << 16;

void WriteNeighborsWithoutGaps(const Generation& generation, SectionWriter& writer) {
  const Graph& graph = generation.graph;
  const std::vector<Vertex> numbers = generation.NumbersWithoutGaps();
  std::vector<Vertex> row(graph.degree());
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    if (graph.IsRemoved(vertex)) continue;
    std::ranges::transform(graph.neighbors(vertex), row.begin(),
                           [&](Vertex v) { return numbers[v]; });
    writer.Write(row.data(), row.size() * sizeof(Vertex));
  }
}

// One reading of a file, in the order of its methods.
class IndexReader {
 public:
  IndexReader(InputFile file, const LoadOptions& options, Use use)
      : file_(std::move(file)), path_(file_.path()), options_(options), use_(use) {}

  absl::StatusOr<std::unique_ptr<IndexCore>> Read() && {
    CREG_RETURN_IF_ERROR(ReadSettings());
    CREG_RETURN_IF_ERROR(CheckSettings());
    generation_ = std::make_unique<Generation>(settings_.options, settings_.form);
    std::vector<float> kept_queries;
    CREG_RETURN_IF_ERROR(
        TakeTuningSections(file_, settings_.size, sections_, *generation_, kept_queries));
    CREG_RETURN_IF_ERROR(CheckSections());
    CREG_RETURN_IF_ERROR(ReadTables());
    if (const absl::Status bad = CheckAndOpen(); !bad.ok()) {
      if (!absl::IsDataLoss(bad)) return bad;
      return absl::DataLossError(absl::StrCat(path_, ": damaged: ", bad.message()));
    }
    settings_.counters.next_id = std::max(settings_.counters.next_id, options_.least_next_id);
    auto core =
        std::make_unique<IndexCore>(settings_.options, std::move(generation_), settings_.counters);
    core->kept_queries = std::move(kept_queries);
    if (core->generation.current().calibration.current().probes == 0) {
      ThreadTeam alone(1);
      CREG_RETURN_IF_ERROR(Tuner(*core, alone).CalibrateAsLoaded());
    }
    return core;
  }

 private:
  absl::Status ReadSettings() {
    CREG_ASSIGN_OR_RETURN(version_, ReadFormatVersion(file_));
    if (version_ < kFormatVersion) {
      CREG_ASSIGN_OR_RETURN(settings_, ReadLegacySettings(file_));
      return absl::OkStatus();
    }
    CREG_ASSIGN_OR_RETURN(sections_, ReadDirectory(file_));
    const Section first = sections_.front();
    sections_.erase(sections_.begin());
    if (first.name != kSettings || first.bytes > kMaxSettingsBytes) {
      return Damaged(file_, "damaged: it does not begin with its settings");
    }
    std::string text(first.bytes, '\0');
    CREG_RETURN_IF_ERROR(ReadSection(file_, first, text.data()));
    absl::StatusOr<FileSettings> parsed = ParseSettings(text);
    if (!parsed.ok()) {
      return Damaged(file_, "its settings cannot be used: ", parsed.status().message());
    }
    settings_ = *std::move(parsed);
    return absl::OkStatus();
  }

  absl::Status CheckSettings() {
    if (settings_.size > kMaxSize) {
      return Damaged(file_, "claims ", settings_.size, " vectors; the limit is ", kMaxSize);
    }
    IndexOptions& options = settings_.options;
    options.distance = options_.distance;
    if (const absl::Status bad = Validate(options); !bad.ok()) {
      const bool callers_fault =
          (options.metric == Metric::kCustom) != static_cast<bool>(options.distance);
      return {callers_fault ? absl::StatusCode::kInvalidArgument : absl::StatusCode::kDataLoss,
              absl::StrCat(path_, ": its settings cannot be used: ", bad.message())};
    }
    const auto& [layout, residual, codes] = settings_.form;
    const bool can_have_codes = CanHaveCodes(layout, options.metric);
    if (!IsPossible(layout, options) || !(residual >= 0) || !codes.IsPossible(options.dimension) ||
        (codes.bits != 0 && !can_have_codes)) {
      return Damaged(file_, "damaged: its vectors have an unknown layout");
    }
    if (options_.vectors != Residency::kDisk) return absl::OkStatus();
    if (options.metric == Metric::kCustom) {
      return absl::InvalidArgumentError(
          absl::StrCat(path_, ": vectors on disk need codes, which a custom metric cannot have"));
    }
    if (can_have_codes && (!IsBytes(layout.encoding) || codes.rotated != 0)) {
      disk_codes_ = CodesForDisk(options.codes, options.dimension, codes);
    }
    return absl::OkStatus();
  }

  // After this, every table has a section of exactly its length, in the same order.
  absl::Status CheckSections() {
    const std::vector<NamedTable> tables = generation_->Tables();
    if (version_ < kFormatVersion) {
      CREG_ASSIGN_OR_RETURN(sections_, LocateLegacyTables(file_, version_, tables, settings_.size));
    }
    for (const Section& section : sections_) {
      if (std::ranges::count(tables, section.name, &NamedTable::name) > 0) continue;
      return Damaged(file_, "has a section \"", section.name,
                     "\" that this creg has no use for; a later one may have written it");
    }
    std::vector<Section> ordered;
    for (const NamedTable& table : tables) {
      const auto section = std::ranges::find(sections_, table.name, &Section::name);
      const uint64_t bytes = table.RowsFor(settings_.size) * table.rows->row_bytes();
      if (section == sections_.end() || section->bytes != bytes) {
        return Damaged(file_, "damaged: it lacks a section \"", std::string(table.name), "\" of ",
                       bytes, " bytes");
      }
      ordered.push_back(*section);
    }
    sections_ = std::move(ordered);
    return absl::OkStatus();
  }

  // Every section is checked, also one that is not kept.
  absl::Status ReadTables() {
    if (use_ == Use::kSearchOnly) generation_->graph.DropWeights();
    if (disk_codes_.bits != 0 && disk_codes_ != settings_.form.codes) {
      generation_->quantiser.reset();
    }
    const std::vector<NamedTable> kept = generation_->Tables();
    VectorStore& store = generation_->space.store();
    std::optional<uint64_t> vectors_offset;
    for (const Section& section : sections_) {
      const auto table = std::ranges::find(kept, section.name, &NamedTable::name);
      void* target = nullptr;
      if (table != kept.end() && table->rows == &store.rows() && disk_codes_.bits != 0) {
        vectors_offset = section.offset;
      } else if (table != kept.end() && options_.mmap) {
        CREG_ASSIGN_OR_RETURN(Pages pages, Pages::Map(file_, section.offset, section.bytes));
        table->rows->Adopt(std::move(pages), table->RowsFor(settings_.size));
      } else if (table != kept.end()) {
        CREG_RETURN_IF_ERROR(table->rows->Allocate(table->RowsFor(settings_.size)));
        target = table->rows->address_of(0);
      }
      CREG_RETURN_IF_ERROR(ReadSection(file_, section, target));
    }
    generation_->graph.AdoptRows();
    generation_->mapped = options_.mmap;
    if (vectors_offset) disk_.emplace(std::move(file_), *vectors_offset, store.format().stride());
    return absl::OkStatus();
  }

  // Vectors that stay in the file are not checked: no value of theirs can lead a search astray
  // into memory that is not the index's.
  absl::Status CheckAndOpen() {
    Generation& generation = *generation_;
    const bool vectors_loaded = !options_.mmap && !disk_;
    CREG_RETURN_IF_ERROR(generation.space.CheckTables(vectors_loaded));
    if (generation.quantiser && !generation.quantiser->HasFiniteFit()) {
      return absl::DataLossError("its codes are unusable");
    }
    for (Vertex vertex = 0; vertex < settings_.size; ++vertex) {
      if (std::ranges::max(generation.graph.neighbors(vertex)) >= settings_.size) {
        return absl::DataLossError(
            absl::StrCat("vertex ", vertex, " has a neighbour out of range"));
      }
      const uint64_t id = generation.ids.IdOf(vertex);
      uint64_t& next_id = settings_.counters.next_id;
      next_id = std::max(next_id, id == UINT64_MAX ? id : id + 1);
    }
    if (use_ == Use::kChange) CREG_RETURN_IF_ERROR(CheckInvariants(generation.graph));

    // Format 1 has plain floats, which are slower to search.
    if (version_ == 1 && vectors_loaded) CREG_RETURN_IF_ERROR(FitLayout(generation.space));
    if (disk_ && settings_.size > 0) CREG_RETURN_IF_ERROR(LeaveVectorsOnDisk(*std::move(disk_)));
    return generation.Open();
  }

  absl::Status LeaveVectorsOnDisk(DiskRows rows) {
    generation_->space.store().LeaveOnDisk(std::move(rows));
    if (generation_->quantiser) return absl::OkStatus();
    ThreadTeam alone(1);
    CREG_ASSIGN_OR_RETURN(generation_->quantiser,
                          Quantise(generation_->space, settings_.size, disk_codes_.bits, alone));
    return absl::OkStatus();
  }

  InputFile file_;
  std::string path_;
  const LoadOptions& options_;
  Use use_;
  uint32_t version_ = 0;
  FileSettings settings_;
  std::vector<Section> sections_;
  CodeShape disk_codes_;  // There are none unless the vectors stay on disk.
  std::optional<DiskRows> disk_;
  std::unique_ptr<Generation> generation_;
};

}  // namespace

absl::Status WriteIndexFile(IndexCore& core,
                            absl::FunctionRef<absl::Status(std::string_view)> sink) {
  Generation& generation = core.generation.current();
  const Graph& graph = generation.graph;
  SectionWriter writer(sink);
  const std::string settings =
      FormatSettings({core.options, generation.form(), core.counters, graph.vertex_count()});
  writer.Begin(kSettings);
  writer.Write(settings.data(), settings.size());
  for (const NamedTable& table : generation.Tables()) {
    writer.Begin(table.name);
    const auto write_rows = [&](size_t begin, size_t end) {
      writer.Write(table.rows->address_of(begin), (end - begin) * table.rows->row_bytes());
    };
    if (table.fixed_size != 0) {
      write_rows(0, table.fixed_size);
    } else if (table.name == Graph::kNeighborsTable && graph.vertex_count() < graph.size()) {
      WriteNeighborsWithoutGaps(generation, writer);
    } else {
      generation.ForEachStretch(graph.size(), write_rows);
    }
  }
  WriteTuningSections(core, writer);
  return writer.Finish();
}

absl::StatusOr<std::unique_ptr<IndexCore>> ReadIndexFile(const std::string& path,
                                                         const LoadOptions& options, Use use) {
  if (use == Use::kChange && (options.mmap || options.vectors != Residency::kMemory)) {
    return absl::InvalidArgumentError(
        absl::StrCat(path, ": only a read-only index can be mapped, or keep its vectors on disk"));
  }
  CREG_ASSIGN_OR_RETURN(InputFile file, InputFile::Open(path));
  return IndexReader(std::move(file), options, use).Read();
}

}  // namespace creg
