#ifndef EXPERIMENTS_DATA_FORMATS_BINARY_READER_H_
#define EXPERIMENTS_DATA_FORMATS_BINARY_READER_H_

#include <memory>

#include "creg/base/file.h"
#include "experiments/data/formats/binary_layout.h"
#include "experiments/data/formats/matrix.h"

namespace creg::experiments {

std::unique_ptr<MatrixReader> MakeBinaryReader(InputFile file, const BinaryLayout& layout);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_BINARY_READER_H_
