#ifndef CREG_VECTOR_STORE_LAYOUT_H_
#define CREG_VECTOR_STORE_LAYOUT_H_

#include <cstddef>
#include <vector>

#include "absl/status/statusor.h"
#include "creg/options.h"
#include "creg/vector_store/space.h"

namespace creg {

// The choices of how vectors are stored. None of them changes a distance beyond its rounding.

// The layout of an index that is still empty.
Layout InitialLayout(const IndexOptions& options);

// Whether an index of these options can have this layout. A file may claim any.
bool IsPossible(const Layout& layout, const IndexOptions& options);

// Whether float32 vectors are stored as bytes for as long as all their values are bytes.
bool MayStoreAsBytes(const IndexOptions& options);

// Which of the two byte encodings hold every value of some vectors.
struct ByteFit {
  bool uint8 = true;
  bool int8 = true;
};

// Where MayStoreAsBytes(): the encoding for both the vectors of `space` and more with this fit.
Encoding EncodingToAdmit(const Space& space, ByteFit fit);

// Up to `most` evenly spaced vectors, back to back, as Space::FetchTransformed() gives them.
// `size` is the number of vectors in the space. By default, ten of them lie beyond the 1st and the
// 99th percentile, which the codes are fitted by.
absl::StatusOr<std::vector<float>> DrawSample(const Space& space, size_t size, size_t most = 1024);

// Makes the layout the fastest for the vectors that are there now: it splits float32 into halves,
// and puts the widest dimensions first. No other thread may be reading. If it fails, the space is
// of no further use.
absl::Status FitLayout(Space& space, ThreadTeam& team);
absl::Status FitLayout(Space& space);

}  // namespace creg

#endif  // CREG_VECTOR_STORE_LAYOUT_H_
