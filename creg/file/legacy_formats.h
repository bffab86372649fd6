#ifndef CREG_FILE_LEGACY_FORMATS_H_
#define CREG_FILE_LEGACY_FORMATS_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/file/sections.h"
#include "creg/file/settings.h"

namespace creg {

// Files of formats 1 and 2, in the terms of format 3. They have a fixed header, then the tables in
// today's order, and one checksum at the end.

// The settings are not checked. Those formats do not store the next id.
absl::StatusOr<FileSettings> ReadLegacySettings(const InputFile& file);

// Finds the tables of an index of `size` vectors, and checks the file's length and checksum.
absl::StatusOr<std::vector<Section>> LocateLegacyTables(const InputFile& file, uint32_t version,
                                                        std::span<const NamedTable> tables,
                                                        size_t size);

}  // namespace creg

#endif  // CREG_FILE_LEGACY_FORMATS_H_
