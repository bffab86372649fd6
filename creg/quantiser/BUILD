load("@rules_cc//cc:defs.bzl", "cc_test")
load("//tools/bazel_support:unity_library.bzl", "unity_library")

package(default_visibility = ["//:library"])

unity_library(
    name = "quantiser",
    srcs = [
        "choice.cc",
        "code_trial.cc",
        "principal_axes.cc",
        "quantiser.cc",
        "rotated_coder.cc",
        "scalar_coder.cc",
    ],
    hdrs = [
        "choice.h",
        "code_cost.h",
        "code_trial.h",
        "coder.h",
        "principal_axes.h",
        "quantiser.h",
        "rotated_coder.h",
        "scalar_coder.h",
    ],
    deps = [
        "//creg/base:random",
        "//creg/kernels:code_kernels",
        "//creg/kernels:matrix_kernels",
        "//creg/search:scored",
        "//creg/vector_store:space",
    ],
)

cc_test(
    name = "quantiser_test",
    srcs = ["quantiser_test.cc"],
    deps = [
        ":quantiser",
        "//creg/base:testing",
        "//creg/testing:test_data",
    ],
)
