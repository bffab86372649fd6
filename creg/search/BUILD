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
    deps = [
        "//creg/kernels:search_kernels",
        "//creg/storage:rows",
    ],
)

cc_library(
    name = "frontier",
    hdrs = ["frontier.h"],
    deps = [
        ":heap",
        "//creg/kernels:search_kernels",
    ],
)

cc_library(
    name = "range_search",
    hdrs = ["range_search.h"],
    deps = [
        ":checked_set",
        ":frontier",
        "//creg/kernels:row_kernels",
    ],
)

cc_library(
    name = "search_lease",
    hdrs = ["search_lease.h"],
    deps = [":searcher"],
)

cc_library(
    name = "reranker",
    srcs = ["reranker.cc"],
    hdrs = ["reranker.h"],
    deps = [
        ":range_search",
        "//creg/storage:space",
    ],
)

cc_library(
    name = "searcher",
    hdrs = ["searcher.h"],
    deps = [
        ":reranker",
        "//creg/storage:graph",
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
