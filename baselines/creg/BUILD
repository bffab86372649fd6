package(default_visibility = ["//:suite"])

cc_library(
    name = "creg",
    srcs = ["creg_algorithm.cc"],
    alwayslink = True,
    deps = [
        "//baselines:algorithm",
        "//creg",
        "//creg/graph:construction",
        "//creg/internal:index_access",
        "//creg/internal:queries",
    ],
)
