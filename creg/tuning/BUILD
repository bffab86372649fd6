load("//tools/bazel_support:unity_library.bzl", "unity_library")

package(default_visibility = ["//:library"])

unity_library(
    name = "tuning",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    deps = [
        "//creg/base:checksum",
        "//creg/graph",
    ],
)
