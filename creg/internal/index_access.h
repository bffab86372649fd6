#ifndef CREG_INTERNAL_INDEX_ACCESS_H_
#define CREG_INTERNAL_INDEX_ACCESS_H_

#include "creg/index.h"
#include "creg/internal/index_data.h"

namespace creg {

// Opens an index to the suite and to tests, without widening the public API.
struct IndexAccess {
  static IndexData& Data(Index& index) { return *index.data_; }
  static const IndexData& Data(const Index& index) { return *index.data_; }
  static const IndexData& Data(const ReadOnlyIndex& index) { return *index.data_; }
};

}  // namespace creg

#endif  // CREG_INTERNAL_INDEX_ACCESS_H_
