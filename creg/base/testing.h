#ifndef CREG_BASE_TESTING_H_
#define CREG_BASE_TESTING_H_

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "creg/base/status_macros.h"
#include "creg/simd.h"

namespace creg {

// Of the levels that one CPU has, the best comes last.
inline constexpr SimdLevel kSimdLevels[] = {SimdLevel::kScalar, SimdLevel::kAvx2,
                                            SimdLevel::kAvx512, SimdLevel::kNeon};

inline const absl::Status& StatusOf(const absl::Status& status) { return status; }
template <typename T>
const absl::Status& StatusOf(const absl::StatusOr<T>& result) {
  return result.status();
}

// Matches a failed Status or StatusOr whose message holds `text`.
MATCHER_P(FailsWith, text, "") {
  *result_listener << StatusOf(arg).ToString();
  return !StatusOf(arg).ok() &&
         std::string(StatusOf(arg).message()).find(text) != std::string::npos;
}

// A path of the running test's own.
inline std::string TestPath(const std::string& name) {
  const testing::TestInfo& test = *testing::UnitTest::GetInstance()->current_test_info();
  std::string prefix = std::string(test.test_suite_name()) + "." + test.name();
  std::replace(prefix.begin(), prefix.end(), '/', '.');
  return testing::TempDir() + "/" + prefix + "." + name;
}

}  // namespace creg

#define ASSERT_OK(expression) ASSERT_EQ(::creg::StatusOf(expression), absl::OkStatus())
#define EXPECT_OK(expression) EXPECT_EQ(::creg::StatusOf(expression), absl::OkStatus())
#define ASSERT_OK_AND_ASSIGN(target, ...) \
  ASSERT_OK_AND_ASSIGN_AS(CREG_JOIN(creg_status_or_, __LINE__), target, __VA_ARGS__)
#define ASSERT_OK_AND_ASSIGN_AS(holder, target, ...) \
  auto holder = (__VA_ARGS__);                       \
  ASSERT_OK(holder);                                 \
  target = *std::move(holder) /* NOLINT(bugprone-macro-parentheses): may be a declaration */

#endif  // CREG_BASE_TESTING_H_
