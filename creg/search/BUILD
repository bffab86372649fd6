package(default_visibility = ["//:library"])

# The re-implemented baselines build and search with these four.
[cc_library(
    name = name,
    hdrs = headers,
    visibility = ["//:library_and_baselines"],
    deps = deps,
) for name, headers, deps in [
    ("scored", ["scored.h"], ["//creg/base:rows"]),
    ("heap", ["heap.h"], [":scored"]),
    ("visited_set", ["visited_set.h"], ["//creg/base:rows", "//creg/kernels:search_kernels"]),
    (
        "range_search",
        ["frontier.h", "range_search.h", "stopping_rule.h"],
        [":heap", ":visited_set", "//creg/kernels:row_kernels"],
    ),
]]

cc_library(
    name = "search",
    srcs = [
        "reranker.cc",
        "sifting_reranker.cc",
        "sorting.cc",
    ],
    hdrs = [
        "entry_router.h",
        "entry_set.h",
        "exact_scorer.h",
        "reranker.h",
        "scan.h",
        "scratch.h",
        "searcher.h",
        "sifting_reranker.h",
        "sorting.h",
    ],
    deps = [
        ":range_search",
        "//creg/base:random",
        "//creg/quantiser",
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

cc_test(
    name = "sifting_reranker_test",
    srcs = ["sifting_reranker_test.cc"],
    deps = [
        ":search",
        "//creg/base:testing",
    ],
)
