load("//tools/bazel_support:unity_library.bzl", "unity_library")

package(default_visibility = ["//:library"])

# What an index consists of, which is what a file holds.
unity_library(
    name = "core",
    srcs = [
        "generation.cc",
        "id_map.cc",
        "index_core.cc",
        "tuner.cc",
    ],
    hdrs = [
        "generation.h",
        "id_map.h",
        "index_core.h",
        "tuner.h",
    ],
    deps = [
        "//creg/base:published",
        "//creg/base:threads",
        "//creg/graph",
        "//creg/tuning",
        "//creg/vector_store:space",
    ],
)

unity_library(
    name = "index",
    srcs = [
        "addition.cc",
        "addition.h",
        "batches.cc",
        "batches.h",
        "effort.cc",
        "effort.h",
        "filter.cc",
        "filter_rule.h",
        "index.cc",
        "pager.cc",
        "pager.h",
        "queries.cc",
        "queries.h",
        "query_run.cc",
        "query_run.h",
        "read_only_index.cc",
        "refining.cc",
        "refining.h",
        "selection.cc",
        "selection.h",
    ],
    deps = [
        ":core",
        "//creg:index_headers",
        "//creg/file",
    ],
)
