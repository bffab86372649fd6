load("@rules_cc//cc:defs.bzl", "cc_test")
load("//tools/bazel_support:unity_library.bzl", "unity_library")

package(default_visibility = ["//experiments/data:__subpackages__"])

unity_library(
    name = "formats",
    srcs = glob(
        ["*.cc"],
        exclude = ["*_test.cc"],
    ),
    hdrs = glob(["*.h"]),
    deps = [
        "//creg:options",
        "//creg/base:file",
        "//experiments/system",
        "@creg_system//:hdf5",
        "@creg_system//:zlib",
    ],
)

cc_test(
    name = "formats_test",
    srcs = ["text_reader_test.cc"],
    deps = ["//experiments/data:test_files"],
)
