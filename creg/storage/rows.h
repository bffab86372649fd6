#ifndef CREG_STORAGE_ROWS_H_
#define CREG_STORAGE_ROWS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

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

  void SwapRows(size_t a, size_t b) {
    if (a != b) std::ranges::swap_ranges((*this)[a], (*this)[b]);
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
