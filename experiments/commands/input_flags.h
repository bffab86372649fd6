#ifndef EXPERIMENTS_COMMANDS_INPUT_FLAGS_H_
#define EXPERIMENTS_COMMANDS_INPUT_FLAGS_H_

#include <cstdio>
#include <memory>
#include <string>
#include <vector>

#include "experiments/commands/command.h"
#include "experiments/data/matrix_reader.h"

// What every command that reads a file of vectors has in common.

namespace creg::experiments {

inline Flag ColumnsFlag() {
  return {"columns", "LIST", "the vector's columns: names, or from 1 as in 2-129; or all"};
}

inline Flag FormatFlag() {
  return {"format", "NAME", "the usual extension, such as fbin, if the file has another"};
}

inline std::vector<Flag> WithInputFlags(std::vector<Flag> flags) {
  flags.insert(flags.end(), {{"key", "NAME", "which matrix of an HDF5, .npz or safetensors file"},
                             ColumnsFlag(),
                             FormatFlag()});
  return flags;
}

inline MatrixSource InputOf(const Arguments& arguments, size_t operand,
                            MatrixSource::Role role = MatrixSource::Role::kBase,
                            std::optional<Metric> metric = std::nullopt) {
  return {arguments.operand(operand), arguments.Text("key"),    role,
          arguments.Text("columns"),  arguments.Text("format"), {},
          metric == Metric::kHamming};
}

// Tells the user which columns it takes.
inline absl::StatusOr<std::unique_ptr<MatrixReader>> OpenInput(const MatrixSource& source) {
  absl::StatusOr<std::unique_ptr<MatrixReader>> reader = OpenMatrix(source);
  if (reader.ok()) std::fputs((*reader)->Report().c_str(), stderr);
  return reader;
}

}  // namespace creg::experiments

#endif  // EXPERIMENTS_COMMANDS_INPUT_FLAGS_H_
