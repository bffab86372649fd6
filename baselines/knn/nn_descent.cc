#include "baselines/knn/nn_descent.h"

#include <algorithm>
#include <utility>

#include "baselines/knn/cache_order.h"
#include "baselines/knn/kd_tree.h"
#include "baselines/knn/recall_sample.h"
#include "creg/base/random.h"
#include "creg/search/visited_set.h"

namespace creg::baselines {
namespace {

constexpr double kSettledShare = 0.002;  // Of the top K entries that may still be new.
constexpr uint64_t kSampleStream = 1;

using Lists = std::vector<std::vector<Vertex>>;

void SortDistinct(std::vector<Vertex>& list) {
  std::ranges::sort(list);
  list.erase(std::unique(list.begin(), list.end()), list.end());
}

// Reverse lists, each a uniform sample of at most `cap` of the vertices that were added to it.
class ReverseLists {
 public:
  ReverseLists(size_t size, size_t cap) : lists_(size), added_(size), cap_(cap) {}

  void Add(Vertex owner, Vertex vertex, Random& random) {
    if (++added_[owner] <= cap_) return lists_[owner].push_back(vertex);
    const size_t slot = random.Below(added_[owner]);
    if (slot < cap_) lists_[owner][slot] = vertex;
  }

  std::vector<Vertex> Take(Vertex owner) { return std::move(lists_[owner]); }

 private:
  Lists lists_;
  std::vector<uint32_t> added_;
  size_t cap_;
};

// Every vertex is the host of one join per round, in which its fresh guests meet all its guests.
class Descent {
 public:
  Descent(const Space& space, const DescentOptions& options, Pools pools)
      : space_(space),
        options_(options),
        random_(options.seed),
        pools_(std::move(pools)),
        windows_(space.size(), options.sample),
        fresh_(space.size()),
        old_(space.size()),
        productive_(space.size()) {}

  void Start() {
    for (size_t tree = 0; tree < options_.trees; ++tree) {
      IntroduceByKdTree(space_, options_.merge_depth, random_, pools_);
    }
    const size_t wanted = options_.trees > 0 ? options_.neighbors : options_.sample;
    for (Vertex vertex = 0; vertex < space_.size(); ++vertex) {
      const size_t missing = wanted - std::min(wanted, pools_[vertex].size());
      Introduce(space_, vertex, RandomOthers(vertex, missing), pools_);
      if (options_.trees == 0) fresh_[vertex] = RandomOthers(vertex, 2 * options_.sample);
    }
    if (options_.trees > 0) ChooseGuests();
  }

  // The pairs are those of joining host by host. Going guest by guest instead shows which pairs
  // repeat or are in a pool already, and most are.
  void Join(const Progress& progress) {
    Lists hosts(space_.size());
    for (Vertex host = 0; host < space_.size(); ++host) {
      for (const Vertex guest : fresh_[host]) hosts[guest].push_back(host);
    }
    productive_.assign(space_.size(), false);
    std::vector<Vertex> members;
    const auto pool_of = [&](Vertex vertex) {
      members.clear();
      for (const PoolEntry& entry : pools_[vertex]) members.push_back(entry.vertex());
      return std::span<const Vertex>(members);
    };
    size_t done = 0;
    for (const Vertex guest : CacheOrder(space_.size(), pool_of)) {
      progress.Step(done++, space_.size());
      if (!hosts[guest].empty()) Visit(guest, hosts[guest]);
    }
  }

  void MoveWindows() {
    for (Vertex vertex = 0; vertex < space_.size(); ++vertex) {
      const auto pool = pools_.Nearest(vertex, windows_[vertex] + options_.sample);
      size_t window = std::min<size_t>(windows_[vertex], pool.size());
      if (productive_[vertex] || options_.rules == DescentRules::kEfanna) {
        window = 0;
        for (size_t fresh = 0; window < pool.size() && fresh < options_.sample; ++window) {
          fresh += pool[window].is_new();
        }
      }
      windows_[vertex] = window;
    }
  }

  void ChooseGuests() {
    fresh_.assign(space_.size(), {});
    old_.assign(space_.size(), {});
    ReverseLists reverse_fresh(space_.size(), options_.reverse);
    ReverseLists reverse_old(space_.size(), options_.reverse);
    const std::vector<float> horizons = Horizons();
    for (Vertex vertex = 0; vertex < space_.size(); ++vertex) {
      for (const PoolEntry entry : Window(vertex)) {
        if (entry.distance() <= horizons[entry.vertex()]) continue;
        (entry.is_new() ? reverse_fresh : reverse_old).Add(entry.vertex(), vertex, random_);
      }
    }
    for (Vertex host = 0; host < space_.size(); ++host) {
      std::vector<Vertex> fresh = reverse_fresh.Take(host);
      std::vector<Vertex> old = reverse_old.Take(host);
      const size_t old_cap = options_.rules == DescentRules::kEfanna ? 2 * options_.reverse : -1;
      for (PoolEntry& entry : Window(host)) {
        if (entry.is_new()) {
          fresh.push_back(entry.vertex());
        } else if (old.size() < old_cap) {
          old.push_back(entry.vertex());
        }
        entry.MakeOld();
      }
      SortDistinct(fresh);
      fresh_[host] = fresh;  // A copy has no spare capacity.
      old_[host] = old;
    }
  }

  bool IsSettled() const {
    size_t fresh = 0;
    for (Vertex vertex = 0; vertex < space_.size(); ++vertex) {
      fresh +=
          std::ranges::count_if(pools_.Nearest(vertex, options_.neighbors), &PoolEntry::is_new);
    }
    return fresh <= kSettledShare * space_.size() * options_.neighbors;
  }

  const Pools& pools() const { return pools_; }
  KnnGraph Finish(size_t rounds, double recall) && {
    return {std::move(pools_), std::move(windows_), rounds, recall};
  }

 private:
  // Up to `count` vertices, sorted; all the others if there are no more than that.
  std::vector<Vertex> RandomOthers(Vertex vertex, size_t count) {
    const size_t others = space_.size() - 1;
    std::vector<Vertex> chosen(std::min(count, others));
    for (size_t i = 0; i < chosen.size(); ++i) {
      const Vertex other = count >= others ? i : random_.Below(others);
      chosen[i] = other + (other >= vertex);
    }
    SortDistinct(chosen);
    return chosen;
  }

  void Visit(Vertex guest, std::span<const Vertex> hosts) {
    // Whoever is in the guest's pool has had the guest on offer too.
    known_.assign(1, guest);
    for (const PoolEntry entry : pools_[guest]) known_.push_back(entry.vertex());
    met_.Reset(space_.size());
    met_.AddAll(known_);
    for (const Vertex host : hosts) {
      const size_t before = met_.members().size();
      met_.AddAll({std::ranges::upper_bound(fresh_[host], guest), fresh_[host].end()});
      met_.AddAll(old_[host]);
      const size_t rank = Introduce(space_, guest, met_.members().subspan(before), pools_);
      if (rank < options_.neighbors) productive_[host] = true;
    }
  }

  std::span<PoolEntry> Window(Vertex vertex) {
    return pools_[vertex].first(std::min<size_t>(windows_[vertex], pools_[vertex].size()));
  }

  // A vertex reaches whatever is within its horizon by itself, and needs no reverse entry for it.
  std::vector<float> Horizons() {
    std::vector<float> horizons(space_.size());
    for (Vertex vertex = 0; vertex < space_.size(); ++vertex) {
      const auto seen = options_.rules == DescentRules::kKgraph ? Window(vertex) : pools_[vertex];
      if (!seen.empty()) horizons[vertex] = seen.back().distance();
    }
    return horizons;
  }

  const Space& space_;
  const DescentOptions& options_;
  Random random_;
  Pools pools_;
  std::vector<uint32_t> windows_;
  Lists fresh_;  // Sorted.
  Lists old_;
  std::vector<bool> productive_;  // Whether a host's last join changed anyone's top K.
  std::vector<Vertex> known_;
  VisitedSet met_;
};

}  // namespace

absl::StatusOr<KnnGraph> NnDescent(const Space& space, const DescentOptions& options,
                                   const Progress& progress) {
  CREG_ASSIGN_OR_RETURN(Pools pools, Pools::Create(space.size(), options.pool));
  const RecallSample sample(space, options.neighbors, Random(options.seed, kSampleStream));
  Descent descent(space, options, std::move(pools));
  descent.Start();
  const double share = 1.0 / options.rounds;
  for (size_t round = 1;; ++round) {
    descent.Join(progress.Part((round - 1) * share, std::min(1.0, round * share)));
    const double recall = sample.Recall(descent.pools());
    const bool good_enough = options.rules == DescentRules::kKgraph &&
                             (recall >= options.target_recall || descent.IsSettled());
    if (!good_enough) descent.MoveWindows();
    if (good_enough || round >= options.rounds) return std::move(descent).Finish(round, recall);
    descent.ChooseGuests();
  }
}

}  // namespace creg::baselines
