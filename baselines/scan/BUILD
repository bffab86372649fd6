cc_library(
    name = "scan",
    srcs = ["scan.cc"],
    visibility = ["//:suite"],
    deps = [
        "//baselines:algorithm",
        "//baselines/graph:index_file",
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
