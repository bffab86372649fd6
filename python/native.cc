// creg._native: the library's calls on flat buffers. The package beside it converts the arguments.

#include <string>
#include <variant>

#include "creg/option_table.h"
#include "creg/simd.h"
#include "python/changes.h"
#include "python/queries.h"

namespace creg::python {
namespace {

Handle Create(const std::string& metric, const py::dict& given) {
  IndexOptions options = {.metric = Checked(ParseMetric(metric))};
  for (const OptionField& field : OptionTable()) {
    if (!given.contains(field.name)) continue;
    const py::object object = given[field.name];
    OptionValue value = field.Get(options);
    try {
      std::visit([&]<typename T>(T& typed) { typed = object.cast<T>(); }, value);
    } catch (const py::cast_error&) {
      throw py::value_error(std::string(field.name) + " cannot be " +
                            std::string(py::repr(object)));
    }
    Check(field.Set(value, options));
  }
  return {Checked(Index::Create(options))};
}

Handle Load(const std::string& path, bool read_only, bool mmap, bool on_disk, uint64_t next_id) {
  const WithoutGil released;
  if (!read_only) return {Checked(Index::Load(path, {.least_next_id = next_id}))};
  return {Checked(ReadOnlyIndex::Load(
      path, {.mmap = mmap, .vectors = on_disk ? Residency::kDisk : Residency::kMemory}))};
}

py::dict Options(const Handle& self) {
  py::dict all;
  for (const OptionField& field : OptionTable()) {
    std::visit([&](const auto& value) { all[field.name] = value; },
               field.Get(self.readable().options()));
  }
  return all;
}

}  // namespace

PYBIND11_MODULE(_native, module) {
  py::register_local_exception_translator(Translate);
  py::class_<Filter>(module, "Filter", py::module_local());
  py::class_<Asked>(module, "Asked", py::module_local())
      .def(py::init<size_t, float, double, const Filter*, bool, size_t>());
  py::class_<Explorer>(module, "Explorer", py::module_local()).def("next", NextPage);
  py::class_<Handle>(module, "Handle", py::module_local())
      .def("size", [](const Handle& self) { return self.readable().size(); })
      .def("next_id", [](Handle& self) { return self.writable().next_id(); })
      .def("options", Options)
      .def("storage", Storage)
      .def("ids", Ids)
      .def("find_members", FindMembers)
      .def("get", Get)
      .def("search", Search)
      .def("search_radius", SearchRadius)
      .def("explore", Explore)
      .def("explore_in_pages", ExploreInPages)
      .def("knn_graph", BuildKnnGraph)
      .def("add", Add)
      .def("remove", Remove)
      .def("compact", Compact)
      .def("refine", Refine)
      .def("calibrate", Calibrate)
      .def("save", Save)
      .def("save_to", SaveTo)
      .def("check_graph", CheckGraph);
  module.def("create", Create)
      .def("load", Load)
      .def("filter_of_ids", FilterOfIds)
      .def("filter_of_mask", FilterOfMask)
      .def("filter_of_function", FilterOfFunction)
      .def("simd_level", [] { return SimdLevelName(ActiveSimdLevel()); });
  module.attr("DEFAULT_EPS") = kDefaultEps;
  module.attr("MAX_THREADS") = kMaxThreads;
}

}  // namespace creg::python
