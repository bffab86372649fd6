load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")
load("//tools/bazel_support:unity_library.bzl", "unity_library")

package(default_visibility = ["//experiments/data:__subpackages__"])

unity_library(
    name = "truth",
    srcs = glob(
        ["*.cc"],
        exclude = ["*_test.cc", "screening_kernel.cc"],
    ),
    hdrs = glob(["*.h"]),
    linkopts = ["-pthread"],
    deps = [
        ":screening_kernel",
        "//experiments/data:progress",
        "//creg/base:random",
        "//experiments/data/formats",
    ],
)

cc_library(
    name = "screening_kernel",
    srcs = ["screening_kernel.cc"],
    hdrs = ["screening_kernel.h"],
    # Highway includes the source again for each instruction set.
    textual_hdrs = ["screening_kernel.cc"],
    deps = ["//creg/kernels:dispatch"],
)

cc_test(
    name = "truth_test",
    srcs = ["ground_truth_test.cc"],
    deps = ["//experiments/data:test_files"],
)
