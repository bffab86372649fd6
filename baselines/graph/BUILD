load("//tools/bazel_support:unity_library.bzl", "unity_library")

package(default_visibility = ["//baselines:__subpackages__"])

unity_library(
    name = "graph",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    deps = [
        "//baselines:algorithm",
        "//creg/base:random",
        "//creg/search:range_search",
        "//creg/vector_store:space",
    ],
)
