#ifndef CREG_QUANTISER_QUANTISER_H_
#define CREG_QUANTISER_QUANTISER_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "absl/status/status.h"
#include "creg/metric.h"
#include "creg/quantiser/coder.h"

namespace creg {

// Which codes an index has.
struct CodeShape {
  bool operator==(const CodeShape&) const = default;

  // Whether there are such codes. A file may claim any.
  bool IsPossible(size_t dimension) const;

  uint32_t bits = 0;  // Of each component. It is 0 without codes.
  // The components of a RotatedCoder's codes. It is 0 for those of a ScalarCoder.
  uint32_t rotated = 0;
};

// Short, lossy codes of vectors, and estimates of their distances to a query.
class Quantiser {
 public:
  // Its tables are then to be read from a file, or copied.
  Quantiser(size_t dimension, Metric metric, CodeShape shape);
  // The coder has been fitted.
  Quantiser(CodeShape shape, std::unique_ptr<Coder> coder);

  // Makes rows for `size` vectors in all.
  absl::Status Allocate(size_t size);

  // Different threads may encode different rows.
  void Encode(Vertex vertex, const float* values);

  // Scores batches as Space::Score does, but by estimates.
  struct Scorer {
    void operator()(const Batch& batch, float* out) const { kernel(query, table, batch, out); }

    CodeKernel kernel;
    CodedQuery query;
    CodeTable table;
  };

  // The result lasts as long as `buffer`.
  Scorer ScorerFor(const float* values, QueryBuffer& buffer) const;

  bool HasFiniteFit() const { return coder_->HasFiniteFit(); }
  void ListTables(std::vector<NamedTable>& tables);

  const Rows<std::byte>& codes() const { return codes_; }
  CodeShape shape() const { return shape_; }
  size_t bytes_per_vector() const {
    return codes_.row_bytes() + (factors_inline_ ? 0 : sizeof(CodeFactors));
  }

 private:
  CodeShape shape_;
  std::unique_ptr<Coder> coder_;
  Rows<std::byte> codes_;
  // The factors end a row whose padding has room for them, which spares a cache miss.
  bool factors_inline_;
  Rows<CodeFactors> factors_{1};
};

}  // namespace creg

#endif  // CREG_QUANTISER_QUANTISER_H_
