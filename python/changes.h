#ifndef PYTHON_CHANGES_H_
#define PYTHON_CHANGES_H_

// The module's calls that take an index's lock.

#include <algorithm>
#include <string>

#include "python/handle.h"

namespace creg::python {

// next_block() gives (vectors, kind, ids), and None at the end. The package keeps both arrays alive
// until the next call. This needs the GIL, and returns -1 with Python's error set if it fails.
inline int TakeBlock(PyObject* next_block, VectorBlock& block) {
  PyObject* const given = PyObject_CallNoArgs(next_block);
  if (given == nullptr) return -1;
  Py_buffer vectors;
  Py_buffer ids;
  int kind = 0;
  const bool ended = given == Py_None;
  const bool parsed = !ended && PyArg_ParseTuple(given, "y*Cy*", &vectors, &kind, &ids) != 0;
  if (parsed) {
    const auto bytes_of = [](const Py_buffer& buffer) {
      return std::span(static_cast<const uint8_t*>(buffer.buf), buffer.len);
    };
    block = {VectorsIn(bytes_of(vectors), kind), ValuesIn<uint64_t>(bytes_of(ids))};
    PyBuffer_Release(&vectors);
    PyBuffer_Release(&ids);
  }
  Py_DECREF(given);
  return ended || parsed ? 0 : -1;
}

inline uint64_t Add(Handle& self, py::handle next_block, bool replace, size_t threads,
                    py::handle progress) {
  const WithoutGil released;
  const auto source = [&] {
    VectorBlock block;
    if (WithGil([&] { return TakeBlock(next_block.ptr(), block); }) < 0) throw PythonError();
    return block;
  };
  Pulse pulse(progress.ptr());
  return Checked(self.writable().AddFrom(source, {threads, pulse.AsProgress(), replace}));
}

inline void Remove(Handle& self, py::handle id_array) {
  constexpr size_t kIdsBetweenPulses = 64;
  const View<const uint64_t> ids(id_array);
  const WithoutGil released;
  Pulse pulse;
  for (size_t done = 0; done < ids.size(); done += kIdsBetweenPulses) {
    if (!pulse.GoOn(done)) throw PythonError();
    Check(self.writable().RemoveBatch(
        ids.subspan(done, std::min(kIdsBetweenPulses, ids.size() - done))));
  }
}

inline void Compact(Handle& self) {
  const WithoutGil released;
  Check(self.writable().Compact());
}

inline size_t Refine(Handle& self, size_t iterations, py::handle query_array, char kind,
                     size_t threads) {
  const View<const uint8_t> queries(query_array);
  const WithoutGil released;
  Pulse pulse;
  return Checked(self.writable().RefineWith(
      {iterations, threads, pulse.AsProgress(), VectorsIn(queries, kind)}));
}

inline void Calibrate(Handle& self, py::handle query_array, char kind, size_t threads) {
  const View<const uint8_t> queries(query_array);
  const WithoutGil released;
  Pulse pulse;
  Check(self.writable().Calibrate({VectorsIn(queries, kind), threads, pulse.AsProgress()}));
}

inline void Save(Handle& self, const std::string& path) {
  const WithoutGil released;
  Check(self.writable().Save(path));
}

inline void SaveTo(Handle& self, py::handle write) {
  const WithoutGil released;
  Check(self.writable().SaveTo([&](std::string_view bytes) {
    const int outcome = WithGil([&] {
      PyObject* const piece = PyBytes_FromStringAndSize(bytes.data(), std::ssize(bytes));
      PyObject* const result = piece == nullptr ? nullptr : PyObject_CallOneArg(write.ptr(), piece);
      Py_XDECREF(piece);
      Py_XDECREF(result);
      return result == nullptr ? -1 : 0;
    });
    return outcome < 0 ? absl::CancelledError() : absl::OkStatus();
  }));
}

inline py::dict CheckGraph(Handle& self) {
  const GraphStats stats = Released([&] { return self.writable().Stats(); });
  using py::arg;
  return py::dict(arg("regular") = stats.regular, arg("symmetric") = stats.symmetric,
                  arg("connected") = stats.connected,
                  arg("weights_are_distances") = stats.weights_are_distances,
                  arg("average_neighbor_distance") = stats.average_neighbor_distance,
                  arg("refine_iterations") = stats.refine_iterations);
}

}  // namespace creg::python

#endif  // PYTHON_CHANGES_H_
