#include "creg/tuning/calibration.h"

#include <algorithm>
#include <cmath>

namespace creg {
namespace {

// These are the negated logarithms of the share of misses at the first target and at the last.
constexpr double kFirstTarget = 0.693147180559945;
constexpr double kLastTarget = 9.210340371976182;
constexpr double kTargetStep = (kLastTarget - kFirstTarget) / (Calibration::kTargets - 1);

// At a fixed effort, the misses are taken to grow as this power of the index's size.
constexpr double kGrowthOfMisses = 0.5;

constexpr double kPromisedRecall = 0.95;

// The least default range for up to ten results. A foreign query, such as a question among
// passages, has many answers at nearly one distance, and misses the promise with the eps that suits
// a hundred.
constexpr float kLeastEpsOfFew = 0.165f;

// Beyond the largest measured k, the cost grows and a positive eps falls as these powers of k.
constexpr float kGrowthOfCost = 0.7f;
constexpr float kDecayOfEps = 0.2f;

using Setting = Calibration::Setting;

// Where a k lies among those that were measured.
struct PlaceOfK {
  explicit PlaceOfK(size_t k) : lower(k > Calibration::kMeasuredK[1]) {
    const size_t low = Calibration::kMeasuredK[lower];
    const size_t high = Calibration::kMeasuredK[lower + 1];
    const auto ratio = static_cast<float>(k) / static_cast<float>(low);
    share = k >= high ? 1 : std::log10(ratio);
    beyond = std::max(1.0f, static_cast<float>(k) / static_cast<float>(high));
  }

  // Eps is convex in the logarithm of k, and so is the logarithm of a width or a cost. A straight
  // line between two measured values therefore errs upward.
  float Linear(float low, float high) const { return std::lerp(low, high, share); }
  float Geometric(float low, float high) const {
    return share == 1 ? high : share == 0 ? low : low * std::pow(high / low, share);
  }

  size_t lower;
  float share;
  float beyond;
};

// `target` counts the table's targets, and may lie between two of them.
Setting SettingAt(const Calibration& calibration, Calibration::Knob knob, double target,
                  const PlaceOfK& k) {
  const size_t below = std::min(static_cast<size_t>(target), Calibration::kTargets - 2);
  const auto share = static_cast<float>(target - static_cast<double>(below));
  const auto read = [&](size_t measured) -> Setting {
    const Setting* const pair = &calibration.settings[measured][knob][below];
    if (share > 0 && knob == Calibration::kRange &&
        Calibration::JumpsBetween(pair[0].value, pair[1].value, Calibration::kMeasuredK[measured]))
      return pair[1];
    return {std::lerp(pair[0].value, pair[1].value, share),
            std::lerp(pair[0].cost, pair[1].cost, share)};
  };
  const Setting low = read(k.lower);
  const Setting high = read(k.lower + 1);
  Setting setting = {knob == Calibration::kRange ? k.Linear(low.value, high.value)
                                                 : k.Geometric(low.value, high.value),
                     k.Geometric(low.cost, high.cost)};
  // With few results, a negative eps ends a search far sooner than it does with ten.
  if (k.lower == 0 && k.share < 1) setting.value = std::max(setting.value, 0.0f);
  if (k.beyond == 1) return setting;
  setting.cost *= std::pow(k.beyond, kGrowthOfCost);
  if (knob == Calibration::kBeam) {
    // The width that is needed grows ever more slowly with k, so its last slope errs upward.
    setting.value += std::max(100.0f, (high.value - low.value) / 0.9f) * (k.beyond - 1);
  } else {
    setting.value *= std::pow(k.beyond, setting.value > 0 ? -kDecayOfEps : 0);
  }
  return setting;
}

}  // namespace

double Calibration::TargetAt(size_t place) {
  return -std::expm1(-(kFirstTarget + kTargetStep * static_cast<double>(place)));
}

Effort Calibration::ForRecall(double recall, size_t k, size_t changes) const {
  const Effort range = ForRecall(recall, k, changes, kRange);
  const Effort beam = ForRecall(recall, k, changes, kBeam);
  return range.cost <= beam.cost ? range : beam;
}

Effort Calibration::ForRecall(double recall, size_t k, size_t changes, Knob knob) const {
  if (probes == 0 || recall >= 1) return {.eps = kUnlimitedEps, .cost = Effort::kOutOfReach};
  double wanted = -std::log1p(-recall);
  if (changes > 0) wanted += kGrowthOfMisses * std::log1p(1.0 * changes / size);
  const double target = std::clamp((wanted - kFirstTarget) / kTargetStep, 0.0, kTargets - 1.0);
  const auto [value, cost] = SettingAt(*this, knob, target, PlaceOfK(k));
  if (knob == kRange) return {.eps = value, .cost = cost};
  // A width is rounded up, unless it is just above a whole number.
  const float width = std::min(value + 0.75f, static_cast<float>(kMaxSize));
  return {.width = static_cast<size_t>(width), .cost = cost};
}

Effort Calibration::ByDefault(size_t k, size_t changes) const {
  if (probes == 0) return {kDefaultEps};
  // A large batch is calibrated only at its end. Until then, the default must not become a scan.
  changes = std::min<size_t>(changes, size);
  const size_t searched = std::max(k, StoppingRule::kFullFloor);
  const PlaceOfK place(searched);
  const bool among_strays = may_have_strays != 0 && place.lower == 0;
  Effort effort =
      ForRecall(among_strays ? kDefaultRecallAmongStrays : kDefaultRecall, searched, changes);
  // Few probes may prove the promise and not the aim. The setting is then the widest measured.
  if (effort.cost > static_cast<float>(size))
    effort.cost = ForRecall(kPromisedRecall, searched, changes).cost;
  if (k < searched && nearest_is_easier == 0) {
    effort.width = std::max(effort.width, ForRecall(kDefaultRecall, k, changes, kBeam).width);
    effort.cost = std::max(effort.cost, ForRecall(kPromisedRecall, k, changes).cost);
  }
  const float widest = place.Linear(widest_eps[place.lower], widest_eps[place.lower + 1]);
  const float least = place.lower == 0 ? kLeastEpsOfFew : place.Linear(kLeastEpsOfFew, kDefaultEps);
  effort.eps = std::max(effort.eps, std::min(least, widest));
  return effort;
}

float Calibration::CostOfEps(float eps, size_t k) const {
  const PlaceOfK place_of_k(k);
  size_t low = 0;
  for (size_t high = kTargets - 1; low < high;) {
    const size_t middle = (low + high + 1) / 2;
    const Setting setting = SettingAt(*this, kRange, static_cast<double>(middle), place_of_k);
    if (setting.value <= eps && setting.cost < Effort::kOutOfReach) {
      low = middle;
    } else {
      high = middle - 1;
    }
  }
  return SettingAt(*this, kRange, static_cast<double>(low), place_of_k).cost;
}

bool Calibration::IsUsable() const {
  const auto is_eps = [](float eps) { return eps > -1 && eps <= kUnlimitedEps; };
  bool usable = probes > 0 && size > 0 && scale.long_edge >= 0 && scale.longest_vector >= 0 &&
                std::isfinite(scale.longest_vector) && scale.outstanding_length >= 0 &&
                std::ranges::all_of(widest_eps, is_eps);
  for (const auto& knobs : settings) {
    for (const Knob knob : {kRange, kBeam}) {
      for (const auto [value, cost] : knobs[knob]) {
        usable = usable && is_eps(value) && (knob == kRange || value >= 1) && cost >= 1 &&
                 cost <= Effort::kOutOfReach;
      }
    }
  }
  return usable;
}

}  // namespace creg
