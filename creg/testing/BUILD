load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")

package(
    default_testonly = True,
    default_visibility = ["//:library"],
)

cc_library(
    name = "test_data",
    hdrs = ["test_data.h"],
    visibility = ["//:project"],
    deps = [
        "//creg:options",
        "//creg/base:random",
    ],
)

cc_library(
    name = "test_graph",
    hdrs = ["test_graph.h"],
    deps = [
        ":test_data",
        "//creg/base:testing",
        "//creg/graph",
    ],
)

cc_library(
    name = "test_index",
    hdrs = [
        "test_index.h",
        "test_recall.h",
    ],
    deps = [
        ":test_data",
        "//creg",
        "//creg/base:file",
        "//creg/base:testing",
    ],
)

cc_binary(
    name = "index_exchange",
    srcs = ["index_exchange.cc"],
    tags = ["manual"],
    deps = [
        ":test_data",
        "//creg",
    ],
)
