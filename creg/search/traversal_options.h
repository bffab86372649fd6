#ifndef CREG_SEARCH_TRAVERSAL_OPTIONS_H_
#define CREG_SEARCH_TRAVERSAL_OPTIONS_H_

#include <cstddef>

#include "creg/base/rows.h"
#include "creg/search/result_set.h"

namespace creg {

// What a traversal does beyond Algorithm 1.
struct TraversalOptions {
  // Picks each vertex two turns early: its edges are fetched during the next turn, and the rows of
  // its neighbours during the one after. Algorithm 1 picks it when all before it are scored.
  bool look_ahead = false;
  // Another search takes a step after each of this one's. So where this one would wait for memory,
  // it asks for it and ends its step. The results are the same.
  bool interleaved = false;
  size_t spare = 0;  // So many results are kept beyond k, for a rerank.
  // So many of the first seeds are spread over the data, and so tell a typical distance.
  size_t typical_seeds = 0;
  // If set, vertices with equal rows here are copies, which then cannot crowd out the others.
  const RawRows* rows = nullptr;
  // For a large k, the radius may then be that of a few more results, which is faster to follow.
  bool rough_radius = false;
  ResultSet::Order order = ResultSet::Order::kNearestFirst;  // Of the results.
};

}  // namespace creg

#endif  // CREG_SEARCH_TRAVERSAL_OPTIONS_H_
