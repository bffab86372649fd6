#include "creg/base/float16.h"

#include "creg/base/testing.h"

namespace creg {
namespace {

TEST(Float16, EveryValueAndEveryTieFollowsTheStandard) {
  const auto value_of = [](int bits) {
    const int exponent = bits >> 10;
    return std::ldexp(static_cast<float>(bits % 1024 + (exponent > 0 ? 1024 : 0)),
                      std::max(exponent, 1) - 25);
  };
  for (int bits = 0; bits < 0x7c00; ++bits) {
    ASSERT_EQ(FromFloat16(bits), value_of(bits));
    ASSERT_EQ(FromFloat16(bits | 0x8000), -value_of(bits));
    ASSERT_EQ(ToFloat16(-value_of(bits)), bits | 0x8000);
    if (bits == 0x7bff) break;
    const float tie = (value_of(bits) + value_of(bits + 1)) / 2;
    ASSERT_EQ(ToFloat16(tie), bits + bits % 2);
    ASSERT_EQ(ToFloat16(std::nextafter(tie, 0.0f)), bits);
    ASSERT_EQ(ToFloat16(std::nextafter(tie, kMaxFloat16)), bits + 1);
  }
  EXPECT_EQ(FromFloat16(0x7bff), kMaxFloat16);
  EXPECT_TRUE(std::isinf(FromFloat16(0x7c00)) && std::isnan(FromFloat16(0x7e00)));
}

}  // namespace
}  // namespace creg
