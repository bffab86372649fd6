#ifndef CREG_STORAGE_ROWS_H_
#define CREG_STORAGE_ROWS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "creg/storage/pages.h"

namespace creg {

// A vector's position in an index, as opposed to the caller's id for it.
using Vertex = uint32_t;

// A growable table of plain values, `width` to a row, starting on a cache line.
template <typename T>
class Rows {
 public:
  explicit Rows(size_t width) : width_(width) {}

  absl::Status Reserve(size_t rows) { return pages_.Reserve(rows * width_ * sizeof(T)); }

  // Needs room from Reserve(), so that a change to several tables cannot fail half-way.
  // The content of a new row is unspecified.
  void Resize(size_t rows) { size_ = rows; }
  std::span<T> Append() { return (*this)[size_++]; }

  std::span<T> operator[](size_t row) { return {data() + row * width_, width_}; }
  std::span<const T> operator[](size_t row) const { return {data() + row * width_, width_}; }

  // Moves row order[i] to first + i. `order` holds each row from `first` on once.
  void Permute(size_t first, std::span<const Vertex> order) {
    std::vector<bool> placed(order.size());
    for (size_t start = 0; start < order.size(); ++start) {
      for (size_t i = start; !placed[i]; i = order[i] - first) {
        placed[i] = true;
        if (order[i] == first + start) break;
        std::ranges::swap_ranges((*this)[first + i], (*this)[order[i]]);
      }
    }
  }

  // The last row takes its place.
  void Remove(size_t row) {
    if (row != --size_) std::ranges::copy((*this)[size_], (*this)[row].begin());
  }

  // Replaces the content by `rows` rows that are in `pages` already.
  void Adopt(Pages pages, size_t rows) {
    pages_ = std::move(pages);
    size_ = rows;
  }

  T* data() { return static_cast<T*>(pages_.data()); }
  const T* data() const { return static_cast<const T*>(pages_.data()); }
  size_t size() const { return size_; }
  size_t width() const { return width_; }
  size_t bytes() const { return size_ * width_ * sizeof(T); }

 private:
  size_t width_;
  size_t size_ = 0;
  Pages pages_;
};

}  // namespace creg

#endif  // CREG_STORAGE_ROWS_H_
