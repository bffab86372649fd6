#include "baselines/hnswlib/stock_index.h"

#include <hnswlib/hnswlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <type_traits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "creg/base/file.h"
#include "creg/base/status_macros.h"

namespace creg::baselines {
namespace {

using Hnsw = hnswlib::HierarchicalNSW<float>;

#if defined(USE_AVX512)
constexpr char kKernels[] = "AVX-512";
#elif defined(USE_AVX)
constexpr char kKernels[] = "AVX";
#elif defined(USE_SSE)
constexpr char kKernels[] = "SSE";
#else
constexpr char kKernels[] = "scalar";
#endif

constexpr size_t kRowsPerReport = 1024;
constexpr int kMadviseCollapse = 25;  // Linux 6.1; older C libraries lack the name.

// crEG's storage asks for huge pages, so hnswlib's gets them too. A refusal does no harm.
void Advise(const Hnsw& index, int advice) {
  const size_t page = getpagesize();
  const size_t lead = reinterpret_cast<uintptr_t>(index.data_level0_memory_) % page;
  madvise(index.data_level0_memory_ - lead,
          lead + index.max_elements_ * index.size_data_per_element_, advice);
}

// Counts an index's distances for as long as it lives. hnswlib's own figure adds up list lengths,
// visited vertices included.
class DistanceCounter {
 public:
  explicit DistanceCounter(Hnsw& index)
      : index_(index), distance_(index.fstdistfunc_), parameter_(index.dist_func_param_) {
    index.fstdistfunc_ = &Count;
    index.dist_func_param_ = this;
  }
  DistanceCounter(const DistanceCounter&) = delete;
  ~DistanceCounter() {
    index_.fstdistfunc_ = distance_;
    index_.dist_func_param_ = parameter_;
  }

  uint64_t count() const { return count_; }

 private:
  static float Count(const void* a, const void* b, const void* self) {
    const auto& counter = *static_cast<const DistanceCounter*>(self);
    ++counter.count_;
    return counter.distance_(a, b, counter.parameter_);
  }

  Hnsw& index_;
  hnswlib::DISTFUNC<float> distance_;
  void* parameter_;
  mutable uint64_t count_ = 0;
};

// From 0.8 on, which brought that header, a search counts only its hops in the upper layers. This
// then walks the bottom layer again, with counting on.
#if __has_include(<hnswlib/stop_condition.h>)
void CountBottomHops(const Hnsw& index, const float* query, size_t ef) {
  if (index.cur_element_count == 0) return;
  const auto distance = [&](hnswlib::tableint row) {
    return index.fstdistfunc_(query, index.getDataByInternalId(row), index.dist_func_param_);
  };
  hnswlib::tableint entry = index.enterpoint_node_;
  for (int level = index.maxlevel_; level > 0;) {
    const hnswlib::tableint from = entry;
    hnswlib::linklistsizeint* const list = index.get_linklist(from, level);
    for (const hnswlib::tableint row : std::span(list + 1, index.getListCount(list))) {
      if (distance(row) < distance(entry)) entry = row;
    }
    if (entry == from) --level;
  }
  index.searchBaseLayerST</*bare_bone_search=*/false, /*collect_metrics=*/true>(entry, query, ef);
}
#else
void CountBottomHops(const Hnsw& /*index*/, const float* /*query*/, size_t /*ef*/) {}
#endif

class Stock final : public StockIndex {
 public:
  explicit Stock(const Problem& problem) : problem_(problem), unit_(problem.base.dimension()) {
    if (problem.metric == Metric::kL2) {
      space_ = std::make_unique<hnswlib::L2Space>(problem.base.dimension());
    } else {
      space_ = std::make_unique<hnswlib::InnerProductSpace>(problem.base.dimension());
    }
  }

  absl::Status AddAll(BuildContext& context) {
    const size_t size = problem_.base.size();
    index_ = std::make_unique<Hnsw>(space_.get(), size, problem_.parameters.Int("M"),
                                    problem_.parameters.Int("ef_construction"), problem_.seed);
    Advise(*index_, MADV_HUGEPAGE);
    return problem_.base.ForEach([&](size_t row, std::span<const float> vector) {
      if (row % kRowsPerReport == 0) context.progress(static_cast<double>(row) / size);
      index_->addPoint(Prepare(vector), row);
      return absl::OkStatus();
    });
  }

  absl::Status Read(const std::string& path) {
    index_ = std::make_unique<Hnsw>(space_.get(), path);
    // 0.6 leaves this count uninitialised when it loads, and searches more slowly unless it is 0.
    index_->num_deleted_ = 0;
    if (index_->cur_element_count != problem_.base.size() ||
        index_->label_offset_ - index_->offsetData_ != space_->get_data_size()) {
      return absl::DataLossError(absl::StrCat(path, ": it was built from other vectors"));
    }
    Advise(*index_, kMadviseCollapse);
    return absl::OkStatus();
  }

  // What `replace_deleted` does from 0.7 on: a new row takes over the slot of a deleted one, as an
  // update of its vector. The whole slice is marked first, so that no new edge leads into it.
  absl::Status Replace(const Slice& slice) override try {
    for (size_t i = 0; i < slice.count; ++i) index_->markDelete(slice.first_removed + i);
    const size_t dimension = problem_.base.dimension();
    for (size_t i = 0; i < slice.count; ++i) {
      const size_t row = slice.first_added + i;
      const hnswlib::tableint slot =
          index_->label_lookup_.extract(slice.first_removed + i).mapped();
      index_->label_lookup_[row] = slot;
      index_->setExternalLabel(slot, row);
      index_->addPoint(Prepare(slice.vectors.subspan(i * dimension, dimension)), row);
    }
    return absl::OkStatus();
  } catch (const std::exception& error) {
    return absl::InternalError(absl::StrCat("hnswlib: ", error.what()));
  }

  void PrepareFilters(const std::vector<RowMask>& masks, FilterForm /*form*/) override {
    masks_ = masks;
  }

  // 0.6 takes no filter. From 0.7 on, a search tests one just where it tests the mark of a deleted
  // row, and treats both alike. So the marks give the same walk, without the filter's call.
  void UseFilter(size_t position) override {
    const RowMask* const before = std::exchange(mask_, &masks_[position]);
    if (before == mask_) return;
    for (hnswlib::tableint row = 0; row < mask_->size(); ++row) {
      const bool was_admitted = before == nullptr || (*before)[row] != 0;
      const bool is_admitted = (*mask_)[row] != 0;
      if (was_admitted && !is_admitted) index_->markDeletedInternal(row);
      if (!was_admitted && is_admitted) index_->unmarkDeletedInternal(row);
    }
  }

  absl::Status Save(const std::string& path) const override {
    CREG_ASSIGN_OR_RETURN(AtomicFile file, AtomicFile::Create(path));
    index_->saveIndex(file.temporary_path());
    // hnswlib does not notice a full disk.
    CREG_ASSIGN_OR_RETURN(const InputFile written, InputFile::Open(file.temporary_path()));
    if (written.size() < ContentBytes()) {
      return absl::InternalError(absl::StrCat(path, ": hnswlib could not write all of it"));
    }
    return file.Commit();
  }

  void Search(std::span<const float> query, size_t ef, std::span<int64_t> ids,
              SearchStats* stats) override {
    index_->setEf(ef);
    if (stats == nullptr) return Find(query, ids);
    index_->metric_hops = 0;
    {
      const DistanceCounter counter(*index_);
      Find(query, ids);
      stats->distance_computations = counter.count();
    }
    CountBottomHops(*index_, Prepare(query), std::max(ef, ids.size()));
    stats->hops = index_->metric_hops;
  }

  // Rows were added in order on one thread, so hnswlib's own numbers are row numbers. A churn
  // ends with every row back in its slot.
  std::vector<uint32_t> BottomNeighbors(uint32_t row) const override {
    return index_->getConnectionsWithLock(row, 0);
  }

 private:
  // Cosine is the inner product of unit vectors, as in hnswlib's Python bindings.
  const float* Prepare(std::span<const float> vector) {
    if (problem_.metric != Metric::kCosine) return vector.data();
    double squared_norm = 0;
    for (const double component : vector) squared_norm += component * component;
    const double scale = squared_norm > 0 ? 1 / std::sqrt(squared_norm) : 0;
    for (size_t i = 0; i < vector.size(); ++i) unit_[i] = static_cast<float>(vector[i] * scale);
    return unit_.data();
  }

  void Find(std::span<const float> query, std::span<int64_t> ids) {
    for (auto found = index_->searchKnn(Prepare(query), ids.size()); !found.empty(); found.pop()) {
      ids[found.size() - 1] = found.top().second;
    }
  }

  uint64_t ContentBytes() const {
    uint64_t bytes = kHnswlibHeaderBytes;
    for (const int level : index_->element_levels_) {
      bytes += index_->size_data_per_element_ + sizeof(uint32_t) +
               level * index_->size_links_per_element_;
    }
    return bytes;
  }

  Problem problem_;
  std::vector<float> unit_;
  std::unique_ptr<hnswlib::SpaceInterface<float>> space_;
  std::unique_ptr<Hnsw> index_;
  std::vector<RowMask> masks_;
  const RowMask* mask_ = nullptr;  // The one that the marks follow.
};

}  // namespace

absl::StatusOr<std::unique_ptr<StockIndex>> StockIndex::Build(const Problem& problem,
                                                              BuildContext& context) try {
  auto stock = std::make_unique<Stock>(problem);
  CREG_RETURN_IF_ERROR(stock->AddAll(context));
  return stock;
} catch (const std::exception& error) {
  return absl::InternalError(absl::StrCat("hnswlib: ", error.what()));
}

absl::StatusOr<std::unique_ptr<StockIndex>> StockIndex::Load(const Problem& problem,
                                                             const std::string& path) try {
  auto stock = std::make_unique<Stock>(problem);
  CREG_RETURN_IF_ERROR(stock->Read(path));
  return stock;
} catch (const std::exception& error) {
  return absl::DataLossError(absl::StrCat(path, ": ", error.what()));
}

std::string StockIndex::Library() {
  // The headers state no version, but 0.7 made this count atomic.
  constexpr bool kBefore07 = std::is_same_v<decltype(Hnsw::cur_element_count), size_t>;
  return absl::StrCat("hnswlib ", kBefore07 ? "0.6" : "0.7 or later", " (compiled for ", kKernels,
                      ")");
}

}  // namespace creg::baselines
