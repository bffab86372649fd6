#ifndef EXPERIMENTS_DATA_FORMATS_TEXT_READER_H_
#define EXPERIMENTS_DATA_FORMATS_TEXT_READER_H_

#include <memory>

#include "absl/status/statusor.h"
#include "creg/base/file.h"
#include "experiments/data/formats/matrix.h"

namespace creg::experiments {

// CSV, TSV, GloVe or word2vec text. Opening reads the whole file once, to count and check its rows.
absl::StatusOr<std::unique_ptr<MatrixReader>> OpenTextMatrix(InputFile file,
                                                             const MatrixSource& source);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_DATA_FORMATS_TEXT_READER_H_
