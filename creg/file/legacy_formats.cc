#include "creg/file/legacy_formats.h"

#include "creg/base/status_macros.h"

namespace creg {
namespace {

struct LegacyHeader {
  std::array<char, 8> magic;
  uint32_t version;
  uint32_t metric;
  uint64_t size;
  uint32_t dimension;
  uint32_t degree;
  uint32_t scheme;
  uint32_t check_mrng;
  uint32_t extend_k;
  float extend_eps;
  uint32_t optimize_k;
  float optimize_eps;
  uint32_t optimize_rounds;
  uint32_t entry_vertices;
  uint64_t seed;
  uint64_t refinements;
  uint32_t refine_all_edges;
  // From here on, format 1 has zeros, which mean what it did.
  uint32_t codes;
  uint32_t locality_order;
  uint32_t look_ahead;
  uint32_t local_refinement;
  uint32_t encoding;
  float residual;
  uint32_t reordered;
  uint32_t code_bits;
  uint32_t unfitted;
  uint32_t unsorted;
  uint32_t reserved;
};
static_assert(sizeof(LegacyHeader) == 128);

}  // namespace

absl::StatusOr<FileSettings> ReadLegacySettings(const InputFile& file) {
  LegacyHeader header = {};
  CREG_RETURN_IF_ERROR(file.ReadAt(0, &header, sizeof header));
  if (header.encoding > static_cast<uint32_t>(Encoding::kInt8) ||
      (header.version == 1 && (header.encoding != 0 || header.reordered != 0))) {
    return Damaged(file, "damaged: its vectors have an unknown layout");
  }
  return FileSettings{
      .options = {.dimension = header.dimension,
                  .metric = static_cast<Metric>(header.metric),
                  .degree = header.degree,
                  .scheme = static_cast<Scheme>(header.scheme),
                  .check_mrng = header.check_mrng != 0,
                  .extend_k = header.extend_k,
                  .extend_eps = header.extend_eps,
                  .optimize_k = header.optimize_k,
                  .optimize_eps = header.optimize_eps,
                  .optimize_rounds = header.optimize_rounds,
                  .refine_all_edges = header.refine_all_edges != 0,
                  .entry_vertices = header.entry_vertices,
                  .seed = header.seed,
                  .codes = static_cast<Codes>(header.codes),
                  .locality_order = header.locality_order != 0,
                  .look_ahead = header.look_ahead != 0,
                  .local_refinement = header.local_refinement != 0},
      .form = {.layout = {static_cast<Encoding>(header.encoding), header.reordered != 0},
               .residual = header.residual,
               .codes = {header.code_bits}},
      .counters = {.refinements = header.refinements,
                   .unfitted = header.unfitted,
                   .unsorted = header.unsorted},
      .size = header.size};
}

absl::StatusOr<std::vector<Section>> LocateLegacyTables(const InputFile& file, uint32_t version,
                                                        std::span<const NamedTable> tables,
                                                        size_t size) {
  std::vector<Section> sections;
  uint64_t offset = sizeof(LegacyHeader);
  for (const NamedTable& table : tables) {
    const uint64_t bytes = table.RowsFor(size) * table.rows->row_bytes();
    sections.push_back({std::string(table.name), offset, bytes, std::nullopt});
    offset += version == 1 ? bytes : RoundUp(bytes, kSectionAlignment);
  }
  uint64_t stored = 0;
  if (file.size() != offset + sizeof stored) {
    return Damaged(file, "cut short or damaged: it has ", file.size(), " bytes, and its ", size,
                   " vectors need ", offset + sizeof stored);
  }
  Checksum sum;
  CREG_RETURN_IF_ERROR(AddToChecksum(file, 0, offset, sum));
  CREG_RETURN_IF_ERROR(file.ReadAt(offset, &stored, sizeof stored));
  if (sum.value() != stored) return Damaged(file, "damaged: the checksum does not match");
  return sections;
}

}  // namespace creg
