#include "creg/vector_store/layout.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "creg/base/status_macros.h"

namespace creg {
namespace {

// A row of one cache line gains nothing from halves, and a custom distance needs plain floats.
Encoding Float32Encoding(size_t dimension, Metric metric) {
  return metric == Metric::kCustom || dimension <= kFloatsPerLine ? Encoding::kFloat
                                                                  : Encoding::kHalves;
}

Encoding InitialEncoding(const IndexOptions& options) {
  if (options.metric == Metric::kHamming) return Encoding::kBits;
  switch (options.dtype) {
    case DataType::kFloat16:
      return Encoding::kFloat16;
    case DataType::kInt8:
      return Encoding::kInt8;
    case DataType::kUint8:
      return Encoding::kUint8;
    case DataType::kFloat32:
      break;
  }
  return Float32Encoding(options.dimension, options.metric);
}

}  // namespace

Layout InitialLayout(const IndexOptions& options) {
  return {
      .encoding = InitialEncoding(options),
      .keeps_lengths = options.metric == Metric::kCosine,
      .lifted = options.metric == Metric::kInnerProduct && options.geometry != Geometry::kPlain};
}

bool IsPossible(const Layout& layout, const IndexOptions& options) {
  const Layout initial = InitialLayout(options);
  if (layout.reordered && options.metric != Metric::kL2) return false;
  if (layout.lifted && !initial.lifted) return false;
  const double longest = 2.0 * kMaxComponent * std::sqrt(options.dimension);
  if (!(layout.sphere_radius >= 0 && layout.sphere_radius <= longest)) return false;
  if (!IsFloat32(initial.encoding) || options.metric == Metric::kCustom) {
    return layout.encoding == initial.encoding && layout.keeps_lengths == initial.keeps_lengths;
  }
  if (layout.keeps_lengths && !initial.keeps_lengths) return false;
  return IsFloat32(layout.encoding) || (IsBytes(layout.encoding) && MayStoreAsBytes(options));
}

bool MayStoreAsBytes(const IndexOptions& options) {
  return options.dtype == DataType::kFloat32 && options.codes == Codes::kAuto &&
         (options.metric == Metric::kL2 || options.metric == Metric::kInnerProduct);
}

Encoding EncodingToAdmit(const Space& space, ByteFit fit) {
  const Encoding current = space.store().encoding();
  if (!IsBytes(current) && space.size() > 0) return current;
  if (IsBytes(current) && (current == Encoding::kUint8 ? fit.uint8 : fit.int8)) return current;
  // Values from 0 to 127 are held by both byte encodings.
  const std::span stored(space.store().rows().data(), space.store().rows().bytes());
  if ((fit.uint8 || fit.int8) &&
      std::ranges::all_of(stored, [](std::byte value) { return value < std::byte{128}; })) {
    return fit.uint8 ? Encoding::kUint8 : Encoding::kInt8;
  }
  return Float32Encoding(space.dimension(), space.metric());
}

absl::StatusOr<std::vector<float>> DrawSample(const Space& space, size_t size, size_t most) {
  std::vector<Vertex> vertices(std::min(most, size));
  for (size_t i = 0; i < vertices.size(); ++i) vertices[i] = i * size / vertices.size();
  std::vector<float> sample(vertices.size() * space.dimension());
  CREG_RETURN_IF_ERROR(space.FetchTransformed(vertices, sample.data()));
  return sample;
}

absl::Status FitLayout(Space& space, ThreadTeam& team) {
  const Encoding current = space.store().encoding();
  const Encoding best =
      IsFloat32(current) ? Float32Encoding(space.dimension(), space.metric()) : current;
  std::vector<uint32_t> from;
  if (space.metric() == Metric::kL2 && space.dimension() > kComponentsPerBlock) {
    CREG_ASSIGN_OR_RETURN(const std::vector<float> sample, DrawSample(space, space.size()));
    from = WidestDimensionsFirst(sample, space.dimension());
  }
  return best == current && from.empty() ? absl::OkStatus() : space.Rewrite(best, from, team);
}

absl::Status FitLayout(Space& space) {
  ThreadTeam alone(1);
  return FitLayout(space, alone);
}

}  // namespace creg
