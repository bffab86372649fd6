#include "baselines/algorithm.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "creg/search/range_search.h"

namespace creg::baselines {
namespace {

std::map<std::string, AlgorithmType>& Registry() {
  static auto* const types = new std::map<std::string, AlgorithmType>;
  return *types;
}

// Finest around 0, where recall moves most; in thousandths, so that the values print short.
std::vector<double> EpsLadder(size_t /*k*/, size_t /*base_count*/) {
  std::vector<double> values;
  for (int eps = -400; eps <= 20000; eps += std::max(5, std::abs(eps) / 100 * 5)) {
    values.push_back(eps / 1000.0);
  }
  return values;
}

}  // namespace

std::vector<double> GeometricLadder(size_t low, size_t high) {
  std::vector<double> values;
  for (size_t value = low; value < high; value += std::max<size_t>(1, value / 16)) {
    values.push_back(value);
  }
  values.push_back(std::max(low, high));
  return values;
}

float EpsFor(const Exploration& exploration, size_t k, size_t base_count) {
  if (exploration.budget >= base_count) return kUnlimitedEps;
  return 0.1f * std::log2(std::max(1.0f, static_cast<float>(exploration.budget) / (4.0f * k)));
}

Knob WidthKnob(const std::string& name) {
  return {{name, 100, "width of the search beam; k if that is more", 1}, GeometricLadder};
}

Knob RangeKnob() {
  return {{"eps", 0.1, "range of the search beyond the k-th distance", -0.99}, EpsLadder};
}

bool Register(AlgorithmType type, const char* source) {
  type.source = source;
  const std::string name = type.name;
  return Registry().emplace(name, std::move(type)).second;
}

const std::map<std::string, AlgorithmType>& RegisteredTypes() { return Registry(); }

}  // namespace creg::baselines
