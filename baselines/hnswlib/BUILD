load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")
load("//tools/bazel_support:instruction_sets.bzl", "INSTRUCTION_SETS")

cc_library(
    name = "stock_index",
    hdrs = ["stock_index.h"],
    deps = [
        "//baselines:algorithm",
        "//baselines:filterer",
        "//baselines:replacer",
        "//creg/base:file",
    ],
)

cc_library(
    name = "layered_graph",
    srcs = ["layered_graph.cc"],
    hdrs = ["layered_graph.h"],
    deps = [
        ":stock_index",
        "//baselines/graph",
    ],
)

cc_library(
    name = "adapter",
    srcs = ["hnswlib.cc"],
    deps = [
        ":layered_graph",
        ":stock_index",
        "//baselines:algorithm",
    ],
    alwayslink = True,
)

# hnswlib is header-only, and comes from the system's include path.
cc_library(
    name = "hnswlib",
    srcs = ["stock_index.cc"],
    visibility = ["//:suite"],
    deps = [":adapter"],
    alwayslink = True,
)

[cc_library(
    name = "hnswlib_" + level,
    srcs = ["stock_index.cc"],
    copts = copts,
    tags = ["manual"],
    visibility = ["//:suite"],
    deps = [":adapter"],
    alwayslink = True,
) for level, copts in INSTRUCTION_SETS.items()]

cc_test(
    name = "hnswlib_test",
    srcs = ["hnswlib_test.cc"],
    deps = [
        ":hnswlib",
        "//baselines:testing",
    ],
)
