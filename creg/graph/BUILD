load("@rules_cc//cc:defs.bzl", "cc_test")
load("//tools/bazel_support:unity_library.bzl", "unity_library")

package(default_visibility = ["//:library"])

unity_library(
    name = "graph",
    srcs = glob(
        ["*.cc"],
        exclude = ["*_test.cc"],
    ),
    hdrs = glob(["*.h"]),
    deps = ["//creg/search"],
)

cc_test(
    name = "graph_test",
    srcs = glob(["*_test.cc"]),
    deps = [
        ":graph",
        "//creg/base:testing",
        "//creg/testing:test_data",
        "//creg/testing:test_graph",
    ],
)
