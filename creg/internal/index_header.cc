#include "creg/internal/index_header.h"

namespace creg {

IndexHeader IndexHeader::Of(const IndexData& data) {
  const IndexOptions& options = data.options;
  const Space::Layout layout = data.space.layout();
  return {.metric = static_cast<uint32_t>(options.metric),
          .size = data.graph.size(),
          .dimension = static_cast<uint32_t>(options.dimension),
          .degree = options.degree,
          .scheme = static_cast<uint32_t>(options.scheme),
          .check_mrng = options.check_mrng,
          .extend_k = options.extend_k,
          .extend_eps = options.extend_eps,
          .optimize_k = options.optimize_k,
          .optimize_eps = options.optimize_eps,
          .optimize_rounds = options.optimize_rounds,
          .entry_vertices = options.entry_vertices,
          .seed = options.seed,
          .refinements = data.refinements,
          .refine_all_edges = options.refine_all_edges,
          .codes = static_cast<uint32_t>(options.codes),
          .locality_order = options.locality_order,
          .look_ahead = options.look_ahead,
          .local_refinement = options.local_refinement,
          .encoding = static_cast<uint32_t>(layout.encoding),
          .residual = layout.residual,
          .reordered = layout.reordered,
          .code_bits = layout.code_bits,
          .unadapted = data.unadapted,
          .unordered = data.unordered};
}

IndexOptions IndexHeader::Options(const LoadOptions& load) const {
  return {.dimension = dimension,
          .metric = static_cast<Metric>(metric),
          .distance = load.distance,
          .degree = degree,
          .scheme = static_cast<Scheme>(scheme),
          .check_mrng = check_mrng != 0,
          .extend_k = extend_k,
          .extend_eps = extend_eps,
          .optimize_k = optimize_k,
          .optimize_eps = optimize_eps,
          .optimize_rounds = optimize_rounds,
          .refine_all_edges = refine_all_edges != 0,
          .entry_vertices = entry_vertices,
          .seed = seed,
          .codes = static_cast<Codes>(codes),
          .locality_order = locality_order != 0,
          .look_ahead = look_ahead != 0,
          .local_refinement = local_refinement != 0};
}

absl::StatusOr<Space::Layout> IndexHeader::Layout() const {
  const Space::Layout layout = {static_cast<Encoding>(encoding), residual, reordered != 0,
                                code_bits};
  const auto given = static_cast<Metric>(metric);
  const bool known = encoding <= static_cast<uint32_t>(Encoding::kInt8) && residual >= 0 &&
                     (code_bits == 0 || code_bits == 4 || code_bits == 8);
  const bool fitting = (given != Metric::kCustom || layout.encoding == Encoding::kFloat) &&
                       (given != Metric::kCosine || !IsBytes(layout.encoding)) &&
                       (code_bits == 0 || layout.encoding == Encoding::kHalves);
  const bool in_version = version > 1 || (encoding == 0 && reordered == 0);
  if (known && fitting && in_version) return layout;
  return absl::DataLossError("damaged: its vectors have an unknown layout");
}

}  // namespace creg
