load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library", "cc_test")
load("//tools/bazel_support:unity_library.bzl", "unity_library")

package(default_visibility = ["//:experiments"])

unity_library(
    name = "data",
    srcs = glob(
        ["*.cc"],
        exclude = ["*_fuzzer.cc", "*_test.cc", "test_files.cc"],
    ),
    hdrs = glob(
        ["*.h"],
        exclude = ["test_files.h"],
    ),
    deps = [
        ":progress",
        "//experiments/data/formats",
        "//experiments/data/truth",
        "@creg_system//:json",
    ],
)

cc_library(
    name = "progress",
    hdrs = ["progress.h"],
)

cc_library(
    name = "test_files",
    testonly = True,
    srcs = ["test_files.cc"],
    hdrs = ["test_files.h"],
    deps = [
        ":data",
        "//creg/base:testing",
    ],
)

cc_test(
    name = "data_test",
    srcs = glob(["*_test.cc"]),
    deps = [":test_files"],
)

# Build with --config=fuzz.
cc_binary(
    name = "vector_file_fuzzer",
    srcs = ["vector_file_fuzzer.cc"],
    tags = ["manual"],
    deps = [":data"],
)
