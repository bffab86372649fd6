#include "baselines/knn/kd_tree.h"

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

namespace creg::baselines {
namespace {

constexpr size_t kLeafSize = 10;
constexpr size_t kSampleSize = 100;
constexpr size_t kWidestAxes = 5;

struct Node {
  bool is_leaf() const { return vertices.size() <= kLeafSize; }

  std::span<Vertex> vertices;
  uint32_t depth;
  uint32_t low_child = 0;  // The high one follows it.
  uint32_t axis = 0;
  float cut = 0;
};

// Cuts at the mean of one of the axes along which a sample varies most.
void ChooseCut(const Space& space, Random& random, Node& node) {
  const size_t count = std::min(kSampleSize, node.vertices.size());
  std::vector<double> sums(space.dimension());
  std::vector<double> spreads(space.dimension());
  for (size_t i = 0; i < count; ++i) {
    std::swap(node.vertices[i], node.vertices[i + random.Below(node.vertices.size() - i)]);
    const float* row = space.row(node.vertices[i]);
    for (size_t axis = 0; axis < sums.size(); ++axis) {
      sums[axis] += row[axis];
      spreads[axis] += double{row[axis]} * row[axis];
    }
  }
  for (size_t axis = 0; axis < sums.size(); ++axis) {
    spreads[axis] -= sums[axis] * sums[axis] / count;
  }
  for (size_t rank = random.Below(std::min(kWidestAxes, sums.size())) + 1; rank > 0; --rank) {
    node.axis = std::ranges::max_element(spreads) - spreads.begin();
    spreads[node.axis] = -kUnbounded;
  }
  node.cut = static_cast<float>(sums[node.axis] / count);
}

// Parents come before their children.
std::vector<Node> GrowTree(const Space& space, std::span<Vertex> vertices, Random& random) {
  std::vector<Node> nodes = {{vertices, 0}};
  for (size_t i = 0; i < nodes.size(); ++i) {
    if (nodes[i].is_leaf()) continue;
    ChooseCut(space, random, nodes[i]);
    nodes[i].low_child = nodes.size();
    const Node node = nodes[i];
    const auto is_low = [&](Vertex vertex) { return space.row(vertex)[node.axis] < node.cut; };
    size_t low = std::stable_partition(node.vertices.begin(), node.vertices.end(), is_low) -
                 node.vertices.begin();
    if (low == 0 || low == node.vertices.size()) low = node.vertices.size() / 2;
    nodes.push_back({node.vertices.first(low), node.depth + 1});
    nodes.push_back({node.vertices.subspan(low), node.depth + 1});
  }
  return nodes;
}

const Node& LeafOf(const float* row, const std::vector<Node>& nodes, const Node* node) {
  while (!node->is_leaf()) node = &nodes[node->low_child + (row[node->axis] >= node->cut)];
  return *node;
}

}  // namespace

void IntroduceByKdTree(const Space& space, size_t merge_depth, Random& random, Pools& pools) {
  std::vector<Vertex> vertices(space.size());
  std::iota(vertices.begin(), vertices.end(), 0);
  const std::vector<Node> nodes = GrowTree(space, vertices, random);
  for (auto node = nodes.rbegin(); node != nodes.rend(); ++node) {
    if (node->is_leaf()) {
      for (size_t i = 1; i < node->vertices.size(); ++i) {
        Introduce(space, node->vertices[i], node->vertices.first(i), pools);
      }
    } else if (node->depth >= merge_depth) {
      const Node* smaller = &nodes[node->low_child];
      const Node* larger = smaller + 1;
      if (smaller->vertices.size() > larger->vertices.size()) std::swap(smaller, larger);
      for (const Vertex vertex : smaller->vertices) {
        Introduce(space, vertex, LeafOf(space.row(vertex), nodes, larger).vertices, pools);
      }
    }
  }
}

}  // namespace creg::baselines
