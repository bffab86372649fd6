#ifndef CREG_BASE_ROWS_H_
#define CREG_BASE_ROWS_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "creg/base/pages.h"
#include "creg/base/thread_team.h"

namespace creg {

// A vector's position in an index, as opposed to the caller's id for it.
using Vertex = uint32_t;
inline constexpr Vertex kNoVertex = ~Vertex{0};

// A growable table of rows of equal length, which starts on a cache line. Copying, sorting and
// saving an index treat all of its tables alike, through this class.
//
// Other threads may read existing rows while one thread appends within the reserved addresses.
// They must not ask for size(), which is the writer's.
class RawRows {
 public:
  RawRows(size_t row_bytes, PageSize page_size) : row_bytes_(row_bytes), pages_(page_size) {}

  absl::Status Reserve(size_t rows) { return pages_.Reserve(rows * row_bytes_); }
  absl::Status ReserveAddresses(size_t rows) { return pages_.ReserveAddresses(rows * row_bytes_); }

  // The rows must have been reserved, so that a change to several tables cannot fail half-way.
  // The content of a new row is unspecified.
  void Resize(size_t rows) { size_ = rows; }

  // Reserves and resizes.
  absl::Status Allocate(size_t rows);

  // Moves row order[i] to first + i. `order` holds each row from `first` on once.
  void Permute(size_t first, std::span<const Vertex> order, ThreadTeam& team);

  // Replaces the content by `rows` rows that are in `pages` already.
  void Adopt(Pages pages, size_t rows) {
    pages_ = std::move(pages);
    size_ = rows;
  }

  std::byte* address_of(size_t row) const {
    return static_cast<std::byte*>(pages_.data()) + row * row_bytes_;
  }
  bool AreEqual(size_t a, size_t b) const {
    return std::memcmp(address_of(a), address_of(b), row_bytes_) == 0;
  }
  size_t size() const { return size_; }
  size_t row_bytes() const { return row_bytes_; }
  size_t bytes() const { return size_ * row_bytes_; }

 private:
  size_t row_bytes_;
  size_t size_ = 0;
  Pages pages_;
};

// The same with a type: `width` plain values to a row.
template <typename T>
class Rows : public RawRows {
 public:
  explicit Rows(size_t width, PageSize page_size = PageSize::kHuge)
      : RawRows(width * sizeof(T), page_size), width_(width) {}

  // The row must have been reserved.
  std::span<T> Append() {
    Resize(size() + 1);
    return (*this)[size() - 1];
  }

  std::span<T> operator[](size_t row) { return {data() + row * width_, width_}; }
  std::span<const T> operator[](size_t row) const { return {data() + row * width_, width_}; }

  T* data() { return reinterpret_cast<T*>(address_of(0)); }
  const T* data() const { return reinterpret_cast<const T*>(address_of(0)); }
  size_t width() const { return width_; }

 private:
  size_t width_;
};

// A table under the name of its section in an index file.
struct NamedTable {
  size_t RowsFor(size_t vertices) const { return fixed_size != 0 ? fixed_size : vertices; }

  std::string_view name;
  RawRows* rows;
  size_t fixed_size = 0;  // In rows. It is 0 for a table that has a row for each vertex.
};

}  // namespace creg

#endif  // CREG_BASE_ROWS_H_
