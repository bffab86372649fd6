#include "creg/base/prefetch.h"

#include "creg/base/testing.h"

namespace creg {
namespace {

TEST(Prefetch, GoesToTheFirstLevelFromZen5On) {
  EXPECT_FALSE(AmdPrefersFirstLevel(0x00830f10));  // Zen 2.
  EXPECT_FALSE(AmdPrefersFirstLevel(0x00a00f11));  // Zen 3.
  EXPECT_FALSE(AmdPrefersFirstLevel(0x00a10f11));  // Zen 4.
  EXPECT_TRUE(AmdPrefersFirstLevel(0x00b00f21));   // Zen 5.
}

}  // namespace
}  // namespace creg
