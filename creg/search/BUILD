package(default_visibility = ["//:project"])

cc_library(
    name = "scored",
    hdrs = ["scored.h"],
    deps = ["//creg/storage:rows"],
)

cc_library(
    name = "heap",
    hdrs = ["heap.h"],
    deps = [":scored"],
)

cc_library(
    name = "checked_set",
    hdrs = ["checked_set.h"],
    deps = ["//creg/storage:rows"],
)

cc_library(
    name = "frontier",
    hdrs = ["frontier.h"],
    deps = [":heap"],
)

cc_library(
    name = "range_search",
    hdrs = ["range_search.h"],
    deps = [
        ":checked_set",
        ":frontier",
    ],
)

cc_library(
    name = "search_lease",
    hdrs = ["search_lease.h"],
    deps = [
        ":range_search",
        "//creg/storage:space",
    ],
)

cc_test(
    name = "range_search_test",
    srcs = ["range_search_test.cc"],
    deps = [
        ":range_search",
        "//creg/base:random",
        "//creg/base:testing",
    ],
)
