#ifndef EXPERIMENTS_CONFIG_CATALOG_H_
#define EXPERIMENTS_CONFIG_CATALOG_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "baselines/algorithm.h"

namespace creg::experiments {

// The type whose code is a user's own Python file.
inline constexpr char kUserPythonType[] = "python";
// The type that is any program which speaks the worker protocol.
inline constexpr char kCommandType[] = "command";

// An algorithm type, compiled or Python, as far as the driver must know it.
struct TypeInfo {
  std::string name;
  std::string summary;
  const baselines::AlgorithmType* compiled = nullptr;
  std::string environment = {};  // Of tools/requirements, for Python.
  bool persistent = true;        // It can save an index and load it in another process.
  bool replaces = false;         // It can remove vectors and add others.
  std::vector<Metric> metrics = {Metric::kL2, Metric::kCosine, Metric::kInnerProduct};
  std::vector<std::string> sources = {};  // For Python: a change to one outdates its indexes.
  std::vector<baselines::Parameter> build = {};
  std::vector<baselines::Parameter> search = {};
  std::vector<std::string> stages = {};  // For Python: see Spec.stages.
  bool runs_user_code = false;           // Its parameters are passed on unchecked.
  bool filters = false;                  // It takes filters, at least with some parameters.
};

// These last for the whole program. Only the last asks Python.
const TypeInfo& CommandType();
const std::vector<TypeInfo>& CompiledTypes();
const absl::StatusOr<std::vector<TypeInfo>>& PythonTypes();

// All of them, or those that are known without Python if it cannot be asked.
std::vector<TypeInfo> AvailableTypes();

// The datasets that `creg data get` knows.
std::vector<std::string> CatalogDatasets();

}  // namespace creg::experiments

#endif  // EXPERIMENTS_CONFIG_CATALOG_H_
