# hnswlib is header-only, and comes from the system's include path.
cc_library(
    name = "stock_index",
    srcs = ["stock_index.cc"],
    hdrs = ["stock_index.h"],
    deps = [
        "//baselines:algorithm",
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
        "//baselines/graph:graph_algorithm",
        "//baselines/graph:index_file",
    ],
)

cc_library(
    name = "hnswlib",
    srcs = ["hnswlib.cc"],
    visibility = ["//:suite"],
    deps = [
        ":layered_graph",
        ":stock_index",
        "//baselines:algorithm",
    ],
    alwayslink = True,
)

cc_test(
    name = "hnswlib_test",
    srcs = ["hnswlib_test.cc"],
    deps = [
        ":hnswlib",
        "//baselines:testing",
    ],
)
