#include "creg/quantiser/choice.h"

#include <algorithm>
#include <array>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include "creg/base/status_macros.h"
#include "creg/quantiser/code_cost.h"
#include "creg/quantiser/code_trial.h"
#include "creg/quantiser/rotated_coder.h"
#include "creg/quantiser/scalar_coder.h"
#include "creg/vector_store/layout.h"

namespace creg {
namespace {

// Shorter 8-bit codes take at most four cache lines as they are.
constexpr size_t kMinDimensionFor4Bits = 256;
constexpr size_t kRowsPerTask = 256;

// Fewer vectors stay in the cache, and finding their axes would take longer than linking them.
constexpr size_t kMinSizeToRotate = 10000;
constexpr size_t kSampleForAxes = 3072;
// It is prime, so that the two evenly spaced samples hardly meet.
constexpr size_t kSampleForResiduals = 251;
constexpr std::array<size_t, 7> kRotatedLines = {1, 2, 3, 4, 6, 8, 12};
constexpr size_t kComponentsTriedFirst = 256;
constexpr size_t kMostComponents = 1024;

// With more noise, a search loses its way more often than the model of its cost says.
constexpr float kMostNoise = 0.27f;
// The model cannot tell costs within this ratio apart. Of those, the codes that keep the most
// dimensions are taken, since later vectors and queries may need what the sample did not.
constexpr double kNearTie = 1.12;

absl::StatusOr<Quantiser> FitScalar(const Space& space, size_t size, uint32_t bits) {
  auto coder = std::make_unique<ScalarCoder>(space.dimension(), space.metric(), bits);
  CREG_ASSIGN_OR_RETURN(const std::vector<float> sample, DrawSample(space, size));
  CREG_RETURN_IF_ERROR(coder->Fit(sample));
  return Quantiser({bits}, std::move(coder));
}

absl::StatusOr<Quantiser> FitRotated(const Space& space, const PrincipalAxes& axes,
                                     std::span<const float> sample, CodeShape shape) {
  auto coder = std::make_unique<RotatedCoder>(
      RotatedCoder::Shape{space.dimension(), space.metric(), shape.bits, shape.rotated});
  CREG_RETURN_IF_ERROR(coder->Fit(axes, sample));
  return Quantiser(shape, std::move(coder));
}

absl::Status EncodeAll(const Space& space, size_t size, ThreadTeam& team, Quantiser& quantiser) {
  CREG_RETURN_IF_ERROR(quantiser.Allocate(size));
  std::vector<absl::Status> outcomes(size / kRowsPerTask + 1);
  team.ForEachRange(size, kRowsPerTask, [&](size_t begin, size_t end) {
    std::vector<Vertex> vertices(end - begin);
    std::iota(vertices.begin(), vertices.end(), begin);
    std::vector<float> values(vertices.size() * space.dimension());
    absl::Status& outcome = outcomes[begin / kRowsPerTask];
    outcome = space.FetchTransformed(vertices, values.data());
    for (size_t i = 0; outcome.ok() && i < vertices.size(); ++i) {
      quantiser.Encode(vertices[i], &values[i * space.dimension()]);
    }
  });
  for (const absl::Status& outcome : outcomes) CREG_RETURN_IF_ERROR(outcome);
  return absl::OkStatus();
}

// Where the inner product is more than a cosine, queries seldom resemble the stored vectors, and
// may weigh most the directions in which those vary least.
bool MayDropDimensions(const Space& space, std::span<const float> sample) {
  constexpr float kEqualSquaredLengths = 1.04f;
  if (space.metric() != Metric::kInnerProduct) return true;
  std::vector<float> lengths;
  for (size_t start = 0; start < sample.size(); start += space.dimension()) {
    lengths.push_back(DotOf(&sample[start], &sample[start], space.dimension()));
  }
  return std::ranges::max(lengths) <= kEqualSquaredLengths * std::ranges::min(lengths);
}

// Tries codes on the data, and picks those on which a search is likely to be fastest.
class CodeChoice {
 public:
  CodeChoice(const Space& space, ThreadTeam& team) : space_(space), team_(team) {}

  absl::StatusOr<std::optional<Quantiser>> Make() && {
    // Bytes are their own 8-bit codes. Those are the fallback, however noisy.
    const bool bytes = IsBytes(space_.store().encoding());
    Tried& fallback = tried_.emplace_back();
    if (!bytes) {
      CREG_ASSIGN_OR_RETURN(fallback.quantiser, FitScalar(space_, space_.size(), 8));
    }
    const size_t lines =
        LinesOf(bytes ? space_.store().format().stride() : fallback.quantiser->bytes_per_vector());
    least_cost_ = fallback.cost = CostOf(lines, 0).At(0);

    CREG_RETURN_IF_ERROR(TryRotated(lines));
    if (!bytes && space_.dimension() >= kMinDimensionFor4Bits) {
      const Quantiser unfitted(space_.dimension(), space_.metric(), {4});
      CodeCost cost = CostOf(LinesOf(unfitted.bytes_per_vector()), 0);
      cost.work_per_line = 2;  // A nibble is widened and multiplied just as a byte is.
      if (MayWin(cost)) {
        CREG_ASSIGN_OR_RETURN(Quantiser nibbles, FitScalar(space_, space_.size(), 4));
        CREG_RETURN_IF_ERROR(Try(std::move(nibbles), cost));
      }
    }
    std::erase_if(tried_, [&](const Tried& one) { return one.cost > kNearTie * least_cost_; });
    const auto risk = [](const Tried& one) { return std::pair(one.dropped, one.noise); };
    return std::move(std::ranges::min_element(tried_, {}, risk)->quantiser);
  }

 private:
  struct Tried {
    std::optional<Quantiser> quantiser;
    float noise = 0;
    double cost = 0;
    size_t dropped = 0;  // So many dimensions are projected away.
  };

  static size_t LinesOf(size_t bytes) { return RoundUp(bytes, kCacheLineBytes) / kCacheLineBytes; }

  CodeCost CostOf(size_t lines, size_t rotated) const {
    return {static_cast<double>(space_.size()),
            static_cast<double>(LinesOf(space_.store().format().stride())),
            static_cast<double>(lines), static_cast<double>(rotated * LinesOf(space_.dimension()))};
  }

  bool MayWin(const CodeCost& cost) const { return cost.At(0) <= kNearTie * least_cost_; }

  absl::Status TryRotated(size_t fallback_lines) {
    const size_t dimension = space_.dimension();
    if (space_.size() < kMinSizeToRotate || dimension > RotatedCoder::kMaxDimension) {
      return absl::OkStatus();
    }
    const size_t most = std::min(dimension, kMostComponents);
    CREG_ASSIGN_OR_RETURN(const std::vector<float> sample,
                          DrawSample(space_, space_.size(), kSampleForResiduals));
    // The first round often leaves the second, whose axes take far longer to find, no chance.
    size_t done = MayDropDimensions(space_, sample) ? 0 : dimension - 1;
    for (const size_t limit : {std::min(most, kComponentsTriedFirst), most}) {
      std::optional<PrincipalAxes> axes;
      for (const uint32_t bits : RotatedCoder::kWidths) {
        size_t last = done;
        for (const size_t lines : kRotatedLines) {
          const size_t components = std::min(most, RotatedCoder::ComponentsIn(lines, bits));
          const CodeCost cost = CostOf(lines, components);
          if (lines >= fallback_lines || components > limit || !MayWin(cost)) break;
          if (components <= last) continue;
          last = components;
          if (!axes) {
            CREG_ASSIGN_OR_RETURN(axes, FindAxes(limit));
          }
          const CodeShape shape = {bits, static_cast<uint32_t>(components)};
          CREG_ASSIGN_OR_RETURN(Quantiser quantiser, FitRotated(space_, *axes, sample, shape));
          CREG_RETURN_IF_ERROR(Try(std::move(quantiser), cost));
        }
      }
      done = std::max(done, limit);
    }
    return absl::OkStatus();
  }

  absl::StatusOr<PrincipalAxes> FindAxes(size_t count) const {
    CREG_ASSIGN_OR_RETURN(std::vector<float> sample,
                          DrawSample(space_, space_.size(), kSampleForAxes));
    return PrincipalAxes::Of(std::move(sample), space_.dimension(), count, team_);
  }

  absl::Status Try(Quantiser quantiser, const CodeCost& cost) {
    if (space_.size() <= CodeTrial::kNeighbors) return absl::OkStatus();
    if (!trial_) trial_ = CodeTrial::Of(space_, team_);
    CREG_ASSIGN_OR_RETURN(const float noise, trial_->NoiseOf(quantiser, team_));
    if (noise > kMostNoise) return absl::OkStatus();
    const size_t kept = quantiser.shape().rotated;
    const size_t dropped = kept == 0 ? 0 : space_.dimension() - kept;
    tried_.push_back({std::move(quantiser), noise, cost.At(noise), dropped});
    least_cost_ = std::min(least_cost_, tried_.back().cost);
    return absl::OkStatus();
  }

  const Space& space_;
  ThreadTeam& team_;
  std::optional<CodeTrial> trial_;
  std::vector<Tried> tried_;
  double least_cost_ = 0;
};

}  // namespace

bool CanHaveCodes(const Layout& layout, Metric metric) {
  return metric != Metric::kCustom && layout.encoding != Encoding::kBits;
}

CodeShape CodesForDisk(Codes asked, size_t dimension, CodeShape present) {
  if (present.rotated != 0) return present;
  if (asked == Codes::kBits8) return {8};
  return {asked == Codes::kBits4 || dimension >= kMinDimensionFor4Bits ? 4u : 8u};
}

absl::StatusOr<Quantiser> Quantise(const Space& space, size_t size, uint32_t bits,
                                   ThreadTeam& team) {
  CREG_ASSIGN_OR_RETURN(Quantiser quantiser, FitScalar(space, size, bits));
  CREG_RETURN_IF_ERROR(EncodeAll(space, size, team, quantiser));
  return quantiser;
}

absl::StatusOr<std::optional<Quantiser>> QuantiseAsAsked(const Space& space, Codes asked,
                                                         ThreadTeam& team) {
  if (asked == Codes::kNone || !CanHaveCodes(space.layout(), space.metric())) return std::nullopt;
  if (asked != Codes::kAuto) {
    if (IsBytes(space.store().encoding())) return std::nullopt;
    return Quantise(space, space.size(), asked == Codes::kBits4 ? 4 : 8, team);
  }
  // A code takes a cache line at least, so it saves nothing on vectors that fit one.
  if (space.store().format().stride() <= kCacheLineBytes) return std::nullopt;
  CREG_ASSIGN_OR_RETURN(std::optional<Quantiser> best, CodeChoice(space, team).Make());
  if (best) CREG_RETURN_IF_ERROR(EncodeAll(space, space.size(), team, *best));
  return best;
}

}  // namespace creg
