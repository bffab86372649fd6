package(default_visibility = ["//:library"])

cc_library(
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
