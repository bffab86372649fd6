load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")

cc_library(
    name = "scan",
    srcs = ["scan.cc"],
    visibility = ["//:suite"],
    deps = [
        "//baselines:algorithm",
        "//baselines/graph",
        "//creg/search:heap",
    ],
    alwayslink = True,
)

cc_test(
    name = "scan_test",
    srcs = ["scan_test.cc"],
    deps = [
        ":scan",
        "//baselines:testing",
    ],
)
