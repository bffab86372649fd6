load("//tools/bazel_support:unity_library.bzl", "unity_library")

package(default_visibility = ["//:experiments"])

unity_library(
    name = "system",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    optimised = False,
    deps = [
        "//baselines/worker:hardware",
        "//creg/base:checksum",
        "//creg/base:file",
        "//creg/base:stopwatch",
    ],
)
