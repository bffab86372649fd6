package(default_visibility = ["//:suite"])

cc_library(
    name = "creg",
    srcs = ["creg_algorithm.cc"],
    alwayslink = True,
    deps = [
        "//baselines:algorithm",
        "//baselines:filterer",
        "//baselines:replacer",
        "//creg",
    ],
)
