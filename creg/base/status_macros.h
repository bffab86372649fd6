#ifndef CREG_BASE_STATUS_MACROS_H_
#define CREG_BASE_STATUS_MACROS_H_

#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

#define CREG_RETURN_IF_ERROR(expression)                              \
  do {                                                                \
    if (absl::Status creg_status = (expression); !creg_status.ok()) { \
      return creg_status;                                             \
    }                                                                 \
  } while (false)

// CREG_ASSIGN_OR_RETURN(const int value, Parse(text));
#define CREG_ASSIGN_OR_RETURN(target, ...) \
  CREG_ASSIGN_OR_RETURN_AS(CREG_JOIN(creg_status_or_, __LINE__), target, __VA_ARGS__)

#define CREG_ASSIGN_OR_RETURN_AS(holder, target, ...) \
  auto holder = (__VA_ARGS__);                        \
  if (!(holder).ok()) return (holder).status();       \
  target = *std::move(holder) /* NOLINT(bugprone-macro-parentheses): may be a declaration */
#define CREG_JOIN(a, b) CREG_JOIN_EXPANDED(a, b)
#define CREG_JOIN_EXPANDED(a, b) a##b

#endif  // CREG_BASE_STATUS_MACROS_H_
