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
