#ifndef PYTHON_QUERIES_H_
#define PYTHON_QUERIES_H_

// The module's calls that only read an index.

#include <algorithm>
#include <limits>
#include <vector>

#include "python/handle.h"

namespace creg::python {

// What the package passes on for every kind of query.
struct Asked {
  SearchOptions options() const {
    return {.k = k,
            .eps = eps,
            .filter = filter,
            .exact = exact,
            .recall = recall > 0 ? std::optional(recall) : std::nullopt};
  }
  BatchOptions batch(Pulse& pulse) const { return {threads, pulse.AsProgress()}; }

  size_t k;
  float eps;
  double recall;  // It is 0 if none was named.
  const Filter* filter;
  bool exact;
  size_t threads;
};

// Pads each row to `width` with -1 and infinity.
inline void WriteRows(std::span<const std::vector<Neighbor>> rows, size_t width, int64_t* ids,
                      float* distances) {
  for (const std::vector<Neighbor>& found : rows) {
    for (size_t i = 0; i < width; ++i) {
      *ids++ = i < found.size() ? static_cast<int64_t>(found[i].id) : -1;
      *distances++ = i < found.size() ? found[i].distance : std::numeric_limits<float>::infinity();
    }
  }
}

// This is for results whose number the package cannot know beforehand.
inline py::tuple AsBuffers(std::span<const std::vector<Neighbor>> rows, size_t width) {
  const py::bytearray ids(nullptr, rows.size() * width * sizeof(int64_t));
  const py::bytearray distances(nullptr, rows.size() * width * sizeof(float));
  WriteRows(rows, width, View<int64_t>(ids).data(), View<float>(distances).data());
  return py::make_tuple(ids, distances);
}

inline void Search(const Handle& self, py::handle query_array, char kind, const Asked& asked,
                   py::handle id_array, py::handle distance_array) {
  const View<const uint8_t> queries(query_array);
  const View<int64_t> ids(id_array);
  const View<float> distances(distance_array);
  const WithoutGil released;
  Pulse pulse;
  WriteRows(Checked(self.readable().SearchBatch(VectorsIn(queries, kind), asked.options(),
                                                asked.batch(pulse))),
            asked.k, ids.data(), distances.data());
}

inline void Explore(const Handle& self, py::handle origin_array, const Asked& asked,
                    py::handle id_array, py::handle distance_array) {
  const View<const uint64_t> origins(origin_array);
  const View<int64_t> ids(id_array);
  const View<float> distances(distance_array);
  const WithoutGil released;
  Pulse pulse;
  WriteRows(Checked(self.readable().ExploreBatch(origins, asked.options(), asked.batch(pulse))),
            asked.k, ids.data(), distances.data());
}

inline py::tuple SearchRadius(const Handle& self, py::handle query_array, char kind, float radius,
                              const Asked& asked) {
  const View<const uint8_t> query(query_array);
  const std::vector<Neighbor> found = Released([&] {
    std::vector<float> buffer(self.readable().options().dimension);
    return Checked(self.readable().SearchRadius(VectorsIn(query, kind).Row(0, buffer), radius,
                                                asked.options()));
  });
  return AsBuffers({&found, 1}, found.size());
}

inline py::tuple BuildKnnGraph(const Handle& self, const Asked& asked) {
  Pulse pulse;
  const KnnGraph graph = Released(
      [&] { return Checked(self.readable().BuildKnnGraph(asked.options(), asked.batch(pulse))); });
  return AsBuffers(graph.neighbors, asked.k);
}

inline Explorer ExploreInPages(const Handle& self, uint64_t id, const Asked& asked) {
  return Checked(self.readable().ExploreInPages(id, asked.options()));
}

inline py::tuple NextPage(Explorer& self, size_t k) {
  const std::vector<Neighbor> page = Released([&] { return Checked(self.Next(k)); });
  return AsBuffers({&page, 1}, page.size());
}

inline void Get(const Handle& self, py::handle id_array, py::handle out_array) {
  const View<const uint64_t> ids(id_array);
  const View<float> out(out_array);
  const WithoutGil released;
  float* next = out.data();
  for (const uint64_t id : ids)
    next = std::ranges::copy(Checked(self.readable().Get(id)), next).out;
}

inline py::bytearray Ids(const Handle& self) {
  const std::vector<uint64_t> ids = Released([&] { return self.readable().Ids(); });
  return {reinterpret_cast<const char*>(ids.data()), ids.size() * sizeof(uint64_t)};
}

inline void FindMembers(const Handle& self, py::handle id_array, py::handle out_array) {
  const View<const uint64_t> ids(id_array);
  const View<bool> out(out_array);
  const WithoutGil released;
  for (size_t i = 0; i < ids.size(); ++i) out[i] = self.readable().Contains(ids[i]);
}

inline py::dict Storage(const Handle& self) {
  const StorageStats stats = self.readable().Storage();
  using py::arg;
  return py::dict(arg("stored_as") = stats.stored_as, arg("code_bits") = stats.code_bits,
                  arg("vectors_on_disk") = stats.vectors_on_disk, arg("mapped") = stats.mapped,
                  arg("removed") = stats.removed, arg("vector_bytes") = stats.vector_bytes,
                  arg("code_bytes") = stats.code_bytes, arg("graph_bytes") = stats.graph_bytes,
                  arg("id_bytes") = stats.id_bytes, arg("bytes") = stats.total_bytes,
                  arg("lifted") = stats.lifted, arg("learnt_entries") = stats.learnt_entries);
}

inline Filter FilterOfIds(py::handle id_array, bool admitted) {
  const View<const uint64_t> ids(id_array);
  const WithoutGil released;
  return admitted ? Filter::Only(ids) : Filter::Except(ids);
}

inline Filter FilterOfMask(py::handle mask_array) {
  const View<const bool> mask(mask_array);
  const WithoutGil released;
  return Filter::Mask(mask);
}

// The package keeps `admits` alive, where the garbage collector can see it.
inline Filter FilterOfFunction(py::handle admits) {
  return Filter::Where([function = admits.ptr()](uint64_t id) {
    const int truth = WithGil([&] { return Ask(function, id); });
    if (truth < 0) throw PythonError();
    return truth > 0;
  });
}

}  // namespace creg::python

#endif  // PYTHON_QUERIES_H_
