package(default_visibility = ["//:library"])

# What an index consists of, which is what a file holds.
cc_library(
    name = "core",
    srcs = [
        "generation.cc",
        "id_map.cc",
        "index_core.cc",
    ],
    hdrs = [
        "generation.h",
        "id_map.h",
        "index_core.h",
    ],
    deps = [
        "//creg/base:published",
        "//creg/base:writer_lock",
        "//creg/graph",
        "//creg/vector_store:locality",
    ],
)

cc_library(
    name = "index",
    srcs = [
        "addition.cc",
        "addition.h",
        "batches.cc",
        "batches.h",
        "exact_scorer.h",
        "filter.cc",
        "filter_rule.h",
        "index.cc",
        "pager.cc",
        "pager.h",
        "queries.cc",
        "queries.h",
        "read_only_index.cc",
        "selection.cc",
        "selection.h",
    ],
    deps = [
        ":core",
        "//creg:index_headers",
        "//creg/file",
    ],
)
