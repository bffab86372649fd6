// creg._native: the library's calls on flat buffers. The package beside it converts the arguments.

#include <algorithm>
#include <limits>
#include <variant>

#include "creg/index.h"
#include "creg/internal/index_access.h"
#include "creg/simd.h"
#include "python/gil.h"

namespace creg::python {
namespace {

namespace py = pybind11;

struct Handle {
  Index& writable() { return std::get<Index>(index); }
  std::variant<Index, ReadOnlyIndex> index;
};

// Needs no GIL: Translate() makes the Python exception.
void Check(const absl::Status& status) {
  if (!status.ok()) throw status;
}

template <typename T>
T Checked(absl::StatusOr<T> result) {
  Check(result.status());
  return *std::move(result);
}

void Translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(thrown);
  } catch (const PythonError&) {  // It is set already.
  } catch (const absl::Status& status) {
    const auto message = py::reinterpret_steal<py::object>(
        PyUnicode_DecodeFSDefaultAndSize(status.message().data(), status.message().size()));
    PyErr_SetObject(absl::IsNotFound(status)            ? PyExc_KeyError
                    : absl::IsResourceExhausted(status) ? PyExc_MemoryError
                                                        : PyExc_ValueError,
                    message.ptr());
  }
}

// The memory of a contiguous array. It is made and destroyed under the GIL.
template <typename T>
class View : public std::span<T> {
 public:
  explicit View(py::handle array) {
    const int flags = std::is_const_v<T> ? PyBUF_SIMPLE : PyBUF_WRITABLE;
    if (PyObject_GetBuffer(array.ptr(), &buffer_, flags) != 0) throw PythonError();
    std::span<T>::operator=({static_cast<T*>(buffer_.buf), buffer_.len / sizeof(T)});
  }
  View(const View&) = delete;
  ~View() { PyBuffer_Release(&buffer_); }

 private:
  Py_buffer buffer_;
};

void ForEachOption(auto& options, const auto& visit) {
  visit("dim", options.dimension);
  visit("degree", options.degree);
  visit("codes", options.codes);
  visit("seed", options.seed);
  visit("scheme", options.scheme);
  visit("check_mrng", options.check_mrng);
  visit("extend_k", options.extend_k);
  visit("extend_eps", options.extend_eps);
  visit("optimize_k", options.optimize_k);
  visit("optimize_eps", options.optimize_eps);
  visit("optimize_rounds", options.optimize_rounds);
  visit("refine_all_edges", options.refine_all_edges);
  visit("entry_vertices", options.entry_vertices);
  visit("locality_order", options.locality_order);
  visit("look_ahead", options.look_ahead);
  visit("local_refinement", options.local_refinement);
}

template <typename T>
using Plain = std::conditional_t<std::is_enum_v<T>, int, T>;

Handle Create(const std::string& metric, const py::dict& given) {
  IndexOptions options = {.metric = Checked(ParseMetric(metric))};
  ForEachOption(options, [&]<typename T>(const char* name, T& value) {
    if (!given.contains(name)) return;
    try {
      value = static_cast<T>(given[name].cast<Plain<T>>());
    } catch (const py::cast_error&) {
      throw py::value_error(std::string(name) + " cannot be " + std::string(py::repr(given[name])));
    }
  });
  return {Checked(Index::Create(options))};
}

Handle Load(const std::string& path, bool read_only, bool mmap) {
  const WithoutGil released;
  if (read_only) return {Checked(ReadOnlyIndex::Load(path, {.mmap = mmap}))};
  return {Checked(Index::Load(path))};
}

const IndexData& DataOf(const Handle& self) {
  return *std::visit([](const auto& index) { return &IndexAccess::Data(index); }, self.index);
}

py::dict Options(const Handle& self) {
  const IndexOptions& options = DataOf(self).options;
  py::dict all;
  all["metric"] = MetricName(options.metric);
  ForEachOption(options, [&]<typename T>(const char* name, const T& value) {
    all[name] = static_cast<Plain<T>>(value);
  });
  return all;
}

py::bytes Ids(const Handle& self) {
  std::vector<uint64_t> ids;
  {
    const WithoutGil released;
    const IndexData& data = DataOf(self);
    const ReaderGate::Entry entry(data.gate);
    ids.resize(data.graph.size());
    for (Vertex vertex = 0; vertex < ids.size(); ++vertex) ids[vertex] = data.ids.IdOf(vertex);
  }
  return {reinterpret_cast<const char*>(ids.data()), ids.size() * sizeof(uint64_t)};
}

void FindMembers(const Handle& self, py::handle id_array, py::handle out_array) {
  const View<const uint64_t> ids(id_array);
  const View<bool> out(out_array);
  const WithoutGil released;
  for (size_t i = 0; i < ids.size(); ++i) {
    out[i] = std::visit([&](const auto& index) { return index.Contains(ids[i]); }, self.index);
  }
}

void WriteRow(const std::vector<Neighbor>& found, std::span<int64_t> ids,
              std::span<float> distances) {
  for (size_t i = 0; i < ids.size(); ++i) {
    ids[i] = i < found.size() ? static_cast<int64_t>(found[i].id) : -1;
    distances[i] = i < found.size() ? found[i].distance : std::numeric_limits<float>::infinity();
  }
}

// A question is a row of floats, or the id of a stored vector.
template <typename T>
void Answer(const Handle& self, py::handle question_array, size_t k, float eps,
            const Filter* filter, py::handle id_array, py::handle distance_array) {
  constexpr bool kSearch = std::is_same_v<T, float>;
  const View<const T> questions(question_array);
  const View<int64_t> ids(id_array);
  const View<float> distances(distance_array);
  const WithoutGil released;
  const size_t width = kSearch ? DataOf(self).options.dimension : 1;
  const SearchOptions options = {.k = k, .eps = eps, .filter = filter};
  std::vector<Neighbor> found;
  Pulse pulse;
  for (size_t row = 0; row < questions.size() / width; ++row) {
    const auto ask = [&](const auto& index) {
      if constexpr (kSearch) {
        return index.Search(questions.subspan(row * width, width), options, found);
      } else {
        return index.Explore(questions[row], options, found);
      }
    };
    if (const absl::Status bad = std::visit(ask, self.index); !bad.ok()) {
      Check({bad.code(), "row " + std::to_string(row) + ": " + std::string(bad.message())});
    }
    WriteRow(found, ids.subspan(row * k, k), distances.subspan(row * k, k));
    if (!pulse.GoOn(row)) throw PythonError();
  }
}

Explorer ExploreInPages(const Handle& self, uint64_t id, float eps, const Filter* filter) {
  const WithoutGil released;
  const SearchOptions options = {.eps = eps, .filter = filter};
  return Checked(
      std::visit([&](const auto& index) { return index.ExploreInPages(id, options); }, self.index));
}

size_t NextPage(Explorer& self, py::handle id_array, py::handle distance_array) {
  const View<int64_t> ids(id_array);
  const View<float> distances(distance_array);
  const WithoutGil released;
  const std::vector<Neighbor> page = Checked(self.Next(ids.size()));
  WriteRow(page, ids, distances);
  return page.size();
}

void Add(Handle& self, py::handle id_array, py::handle vector_array, size_t threads,
         py::handle progress) {
  const View<const uint64_t> ids(id_array);
  const View<const float> vectors(vector_array);
  const WithoutGil released;
  Pulse pulse(progress.ptr());
  bool going = true;
  const absl::Status status = self.writable().AddBatch(
      ids, vectors, {threads, [&](size_t added) { return going = going && pulse.GoOn(added); }});
  if (!going) throw PythonError();
  Check(status);
}

void Remove(Handle& self, py::handle id_array) {
  const View<const uint64_t> ids(id_array);
  const WithoutGil released;
  Pulse pulse;
  for (size_t i = 0; i < ids.size(); ++i) {
    Check(self.writable().Remove(ids[i]));
    if (!pulse.GoOn(i)) throw PythonError();
  }
}

size_t Refine(Handle& self, size_t iterations) {
  const WithoutGil released;
  Pulse pulse;
  size_t improved = 0;
  for (size_t i = 0; i < iterations; ++i) {
    improved += self.writable().Refine(1);
    if (!pulse.GoOn(i)) throw PythonError();
  }
  return improved;
}

void Save(Handle& self, const std::string& path) {
  const WithoutGil released;
  Check(self.writable().Save(path));
}

py::dict Stats(Handle& self) {
  const GraphStats stats = [&] {
    const WithoutGil released;
    return self.writable().Stats();
  }();
  py::dict all;
  all["regular"] = stats.regular;
  all["symmetric"] = stats.symmetric;
  all["connected"] = stats.connected;
  all["weights_are_distances"] = stats.weights_are_distances;
  all["average_neighbor_distance"] = stats.average_neighbor_distance;
  all["refine_iterations"] = stats.refine_iterations;
  return all;
}

Filter FilterOfIds(py::handle id_array, bool admitted) {
  const View<const uint64_t> ids(id_array);
  const WithoutGil released;
  return admitted ? Filter::Only(ids) : Filter::Except(ids);
}

// The package keeps `admits` alive, where the garbage collector can see it.
Filter FilterOfFunction(py::handle admits) {
  return Filter::Where([function = admits.ptr()](uint64_t id) {
    const int truth = WithGil([&] { return Ask(function, id); });
    if (truth < 0) throw PythonError();
    return truth > 0;
  });
}

}  // namespace

PYBIND11_MODULE(_native, module) {
  py::register_local_exception_translator(Translate);
  py::class_<Filter>(module, "Filter", py::module_local());
  py::class_<Explorer>(module, "Explorer", py::module_local()).def("next", NextPage);
  py::class_<Handle>(module, "Handle", py::module_local())
      .def("size", [](const Handle& self) { return DataOf(self).graph.size(); })  // Takes no lock.
      .def("options", Options)
      .def("ids", Ids)
      .def("find_members", FindMembers)
      .def("search", Answer<float>)
      .def("explore", Answer<uint64_t>)
      .def("explore_in_pages", ExploreInPages)
      .def("add", Add)
      .def("remove", Remove)
      .def("refine", Refine)
      .def("save", Save)
      .def("stats", Stats);
  module.def("create", Create)
      .def("load", Load)
      .def("filter_of_ids", FilterOfIds)
      .def("filter_of_function", FilterOfFunction)
      .def("simd_level", [] { return SimdLevelName(ActiveSimdLevel()); });
}

}  // namespace creg::python
