load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")
load("//tools/bazel_support:unity_library.bzl", "unity_library")

package(default_visibility = ["//:library"])

# The re-implemented baselines build and search with these three, and with range_search.
[cc_library(
    name = name,
    hdrs = headers,
    visibility = ["//:library_and_baselines"],
    deps = deps,
) for name, headers, deps in [
    ("scored", ["scored.h"], ["//creg/base:rows"]),
    ("heap", ["heap.h"], [":scored"]),
    ("visited_set", ["visited_set.h"], ["//creg/base:rows", "//creg/kernels:search_kernels"]),
]]

unity_library(
    name = "range_search",
    srcs = [
        "distance_histogram.cc",
        "result_set.cc",
        "sorting.cc",
    ],
    hdrs = [
        "candidate_queue.h",
        "distance_histogram.h",
        "frontier.h",
        "range_search.h",
        "result_set.h",
        "sorting.h",
        "stopping_rule.h",
        "traversal_options.h",
    ],
    visibility = ["//:library_and_baselines"],
    deps = [
        ":heap",
        ":visited_set",
        "//creg/base:arithmetic",
        "//creg/kernels:row_kernels",
    ],
)

unity_library(
    name = "search",
    srcs = [
        "reranker.cc",
        "sifting_reranker.cc",
    ],
    hdrs = [
        "code_scan.h",
        "entry_router.h",
        "entry_set.h",
        "exact_scorer.h",
        "reranker.h",
        "scan.h",
        "scratch.h",
        "searcher.h",
        "sifting_reranker.h",
    ],
    deps = [
        ":range_search",
        "//creg/base:random",
        "//creg/quantiser",
    ],
)

cc_test(
    name = "range_search_test",
    srcs = [
        "distance_histogram_test.cc",
        "range_search_test.cc",
    ],
    deps = [
        ":range_search",
        "//creg/base:random",
        "//creg/base:testing",
    ],
)

cc_test(
    name = "sifting_reranker_test",
    srcs = ["sifting_reranker_test.cc"],
    deps = [
        ":search",
        "//creg/base:testing",
    ],
)
