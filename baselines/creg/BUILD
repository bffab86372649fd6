load("@rules_cc//cc:defs.bzl", "cc_library")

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
