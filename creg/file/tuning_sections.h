#ifndef CREG_FILE_TUNING_SECTIONS_H_
#define CREG_FILE_TUNING_SECTIONS_H_

#include <vector>

#include "absl/status/status.h"
#include "creg/file/sections.h"
#include "creg/index/index_core.h"

namespace creg {

// The sections that hold what an index has learnt: its entries, its calibration and the queries
// that it keeps. Each is left out where it would be empty.

void WriteTuningSections(const IndexCore& core, SectionWriter& writer);

// Reads and checks those that are among `sections`, and takes them off the list. The generation is
// private, and will have `size` vertices.
absl::Status TakeTuningSections(const InputFile& file, size_t size, std::vector<Section>& sections,
                                Generation& generation, std::vector<float>& kept_queries);

}  // namespace creg

#endif  // CREG_FILE_TUNING_SECTIONS_H_
