#ifndef EXPERIMENTS_SYSTEM_LOCATIONS_H_
#define EXPERIMENTS_SYSTEM_LOCATIONS_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/status.h"

namespace creg::experiments {

// A path within the source tree, which tools/creg names in $CREG_ROOT.
std::string ProjectPath(const std::string& relative);

// $CREG_CACHE, or the XDG cache folder. Absolute.
std::string CacheFolder();

// A path in the folder where a run keeps its finished races, submission and logs.
std::string JobPath(const std::string& out_folder, const std::string& name);

// The program in which compiled algorithms run.
std::string WorkerProgram();

// The command for `python ARGUMENTS` in an environment of tools/requirements.
std::vector<std::string> PythonCommand(const std::string& environment,
                                       const std::vector<std::string>& arguments);

absl::Status MakeFolder(const std::string& path);

// Of a file, or of all that a folder holds.
uint64_t BytesAt(const std::string& path);

// A name made safe for a file. Different names stay different.
std::string FileNameFor(const std::string& name);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_SYSTEM_LOCATIONS_H_
