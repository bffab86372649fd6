#ifndef EXPERIMENTS_CONFIG_GRID_H_
#define EXPERIMENTS_CONFIG_GRID_H_

#include <string>
#include <utility>
#include <vector>

#include "experiments/config/node.h"

namespace creg::experiments {

// One value for each key, in the order written.
using Combination = std::vector<std::pair<std::string, Node>>;

// Every combination of an object's lists. More than 1,000 are refused before any is made.
std::vector<Combination> CombinationsOf(const Node& object);

// The combinations of an algorithm's "grid", which is one such object or a list of them. A key that
// a stronger layer sets in its "build" is left out. Without a grid, one empty combination.
std::vector<Combination> ReadGrid(const Layers& algorithm);

// A copy with `value` wherever `placeholder` stood as a string, at any depth.
Json WithValue(const Json& json, const std::string& placeholder, const Json& value);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_CONFIG_GRID_H_
