#ifndef BASELINES_HNSWLIB_STOCK_INDEX_H_
#define BASELINES_HNSWLIB_STOCK_INDEX_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "baselines/algorithm.h"
#include "baselines/filterer.h"
#include "baselines/replacer.h"

namespace creg::baselines {

inline constexpr size_t kMaxHnswlibM = 1024;
inline constexpr size_t kHnswlibHeaderBytes = 96;  // Of its index file.

// hnswlib itself, without its exceptions. Its headers define functions that are not inline, so only
// one source file may include them.
class StockIndex : public Replacer, public Filterer {
 public:
  static absl::StatusOr<std::unique_ptr<StockIndex>> Build(const Problem& problem,
                                                           BuildContext& context);
  static absl::StatusOr<std::unique_ptr<StockIndex>> Load(const Problem& problem,
                                                          const std::string& path);

  // The name and version, and the widest kernels that it was compiled with.
  static std::string Library();

  virtual absl::Status Save(const std::string& path) const = 0;
  virtual void Search(std::span<const float> query, size_t ef, std::span<int64_t> ids,
                      SearchStats* stats) = 0;
  virtual std::vector<uint32_t> BottomNeighbors(uint32_t row) const = 0;
};

}  // namespace creg::baselines

#endif  // BASELINES_HNSWLIB_STOCK_INDEX_H_
