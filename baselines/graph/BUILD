package(default_visibility = ["//baselines:__subpackages__"])

cc_library(
    name = "adjacency",
    srcs = ["adjacency.cc"],
    hdrs = ["adjacency.h"],
    deps = [
        "//creg/base:status_macros",
        "//creg/base:rows",
    ],
)

cc_library(
    name = "index_file",
    srcs = ["index_file.cc"],
    hdrs = ["index_file.h"],
    deps = [
        ":adjacency",
        "//baselines:algorithm",
        "//creg/base:file",
        "//creg/vector_store:space",
    ],
)

cc_library(
    name = "seeds",
    hdrs = ["seeds.h"],
    deps = [
        "//creg/base:random",
        "//creg/base:rows",
    ],
)

cc_library(
    name = "graph_algorithm",
    srcs = ["graph_algorithm.cc"],
    hdrs = ["graph_algorithm.h"],
    deps = [
        ":adjacency",
        ":index_file",
        ":seeds",
        "//baselines:algorithm",
        "//creg/search:range_search",
        "//creg/vector_store:space",
    ],
)
