#ifndef CREG_SEARCH_SCORED_H_
#define CREG_SEARCH_SCORED_H_

#include <bit>
#include <compare>
#include <cstdint>

#include "creg/base/rows.h"

namespace creg {

// A vertex and its distance in one word, which orders by distance and then by vertex.
class Scored {
 public:
  Scored() = default;
  Scored(float distance, Vertex vertex)
      : key_(static_cast<int64_t>(FlipIfNegative(std::bit_cast<int32_t>(distance))) << 32 |
             vertex) {}

  float distance() const {
    return std::bit_cast<float>(FlipIfNegative(static_cast<int32_t>(key_ >> 32)));
  }
  Vertex vertex() const { return static_cast<Vertex>(key_); }

  // The word itself, which orders alike.
  int64_t key() const { return key_; }
  static Scored FromKey(int64_t key) { return std::bit_cast<Scored>(key); }

  bool operator==(const Scored&) const = default;
  bool operator<(const Scored& other) const { return key_ < other.key_; }
  bool operator>(const Scored& other) const { return key_ > other.key_; }

 private:
  // Makes float bits order as signed integers do. It is its own inverse.
  static int32_t FlipIfNegative(int32_t bits) { return bits ^ ((bits >> 31) & 0x7fffffff); }

  int64_t key_;
};

}  // namespace creg

#endif  // CREG_SEARCH_SCORED_H_
