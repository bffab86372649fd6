#include "creg/kernels/code_kernels.h"

#include <cmath>
#include <cstring>
#include <tuple>
#include <vector>

#include "creg/base/random.h"
#include "creg/base/testing.h"
#include "creg/simd.h"

namespace creg {
namespace {

struct alignas(kCacheLineBytes) Line {
  std::array<uint8_t, kCacheLineBytes> bytes;
};

// Rows and a query, either random or with every value at the end of its range.
class Example {
 public:
  static constexpr size_t kRows = 11;

  Example(Packing packing, size_t lines, bool extreme, bool inline_factors)
      : packing_(packing),
        lines_(lines),
        inline_factors_(inline_factors),
        rows_(kRows * lines),
        levels_(2 * PlanesOf(packing) * lines),
        products_(kRows) {
    Random random(lines);
    const size_t planes = PlanesOf(packing);
    const int bits = packing == Packing::kSevenBits ? 7 : static_cast<int>(8 / planes);
    const bool wide = packing <= Packing::kNibbles;
    const int largest = wide ? 16383 : 127;
    const size_t bytes = lines * kCacheLineBytes - (inline_factors ? sizeof(CodeFactors) : 0);
    for (size_t byte = 0; byte < bytes; ++byte) {
      for (size_t plane = 0; plane < planes; ++plane) {
        const int level =
            extreme ? -largest : static_cast<int>(random.Below(2 * largest + 1)) - largest;
        SetLevel(LevelPosition(packing, byte, plane), level, wide);
        for (size_t row = 0; row < kRows; ++row) {
          const bool is_signed = packing == Packing::kSignedBytes;
          const int top = is_signed ? 128 : (1 << bits) - 1;
          const int code = extreme ? top : static_cast<int>(random.Below(1 << bits));
          Row(row)[byte] |= code << (plane * bits);
          products_[row] += int64_t{level} * (is_signed && code >= 128 ? code - 256 : code);
        }
      }
    }
    for (size_t row = 0; row < kRows; ++row) {
      factors_.push_back({static_cast<float>(1 << row % 3), static_cast<float>(row)});
      if (inline_factors) std::memcpy(Row(row) + bytes, &factors_.back(), sizeof(CodeFactors));
    }
  }

  void Check(const CodeKernels& kernels, std::span<const uint32_t> rows) {
    constexpr float kUntouched = 12345;
    std::vector<float> out(rows.size() + 1, kUntouched);
    kernels[static_cast<size_t>(packing_)]({levels_.data(), {2, 100}, 7},
                                           {reinterpret_cast<const std::byte*>(rows_.data()),
                                            lines_, inline_factors_ ? nullptr : factors_.data()},
                                           {.rows = rows, .upcoming = rows}, out.data());
    EXPECT_EQ(out.back(), kUntouched);
    for (size_t i = 0; i < rows.size(); ++i) {
      const auto [scale, bias] = factors_[rows[i]];
      const double truth = 100.0 + bias + 2.0 * scale * static_cast<double>(7 - products_[rows[i]]);
      // With int8 levels, nothing below 2^24 is rounded.
      const bool exact = packing_ > Packing::kNibbles && std::abs(truth) < 0x1p24;
      ASSERT_NEAR(out[i], truth, exact ? 0 : 1e-6 * std::abs(truth) + 200) << "row " << rows[i];
    }
  }

 private:
  uint8_t* Row(size_t row) { return reinterpret_cast<uint8_t*>(&rows_[row * lines_]); }

  void SetLevel(size_t position, int level, bool wide) {
    if (wide) {
      reinterpret_cast<int16_t*>(levels_.data())[position] = static_cast<int16_t>(level);
    } else {
      reinterpret_cast<int8_t*>(levels_.data())[position] = static_cast<int8_t>(level);
    }
  }

  Packing packing_;
  size_t lines_;
  bool inline_factors_;
  std::vector<Line> rows_;
  std::vector<Line> levels_;
  std::vector<CodeFactors> factors_;
  std::vector<int64_t> products_;
};

class Estimates : public testing::TestWithParam<std::tuple<SimdLevel, Packing>> {};

TEST_P(Estimates, AgreeWithSumsOfIntegersForEveryLengthOfRowAndBatch) {
  const auto [level, packing] = GetParam();
  if (!ForceSimdLevel(level).ok()) GTEST_SKIP() << "this CPU lacks it";
  const std::vector<uint32_t> rows = {10, 3, 3, 0, 7, 1, 9, 2, 8};
  for (const size_t lines : {1, 2, 3, 4, 16, 17, 50}) {
    for (const bool extreme : {false, true}) {
      for (const bool inline_factors : {false, true}) {
        SCOPED_TRACE(testing::Message() << lines << " lines, " << extreme << inline_factors);
        Example example(packing, lines, extreme, inline_factors);
        for (size_t count = 0; count <= rows.size(); ++count) {
          example.Check(ActiveCodeKernels(/*allow_dot_instruction=*/false), {rows.data(), count});
          example.Check(ActiveCodeKernels(/*allow_dot_instruction=*/true), {rows.data(), count});
        }
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(All, Estimates,
                         testing::Combine(testing::ValuesIn(kSimdLevels),
                                          testing::Values(Packing::kSignedBytes, Packing::kNibbles,
                                                          Packing::kSevenBits, Packing::kFourBits,
                                                          Packing::kTwoBits)));

}  // namespace
}  // namespace creg
