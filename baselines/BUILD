load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")
load("//tools/bazel_support:unity_library.bzl", "unity_library")

package(default_visibility = ["//:suite"])

# Every compiled algorithm. Each registers itself, so each needs alwayslink.
cc_library(
    name = "all_algorithms",
    deps = [
        ":on_our_kernels",
        "//baselines/hnswlib",
    ],
)

# All that the quick start needs. tools/creg knows their names.
cc_library(
    name = "few_algorithms",
    deps = [
        "//baselines/creg",
        "//baselines/hnswlib",
    ],
)

# Those that pick their kernels at run time.
cc_library(
    name = "on_our_kernels",
    deps = [
        "//baselines/creg",
        "//baselines/knn:dpg",
        "//baselines/knn:efanna",
        "//baselines/knn:kgraph",
        "//baselines/knn:nsg",
        "//baselines/knn:nssg",
        "//baselines/scan",
    ],
)

cc_library(
    name = "parameters",
    hdrs = ["parameters.h"],
)

unity_library(
    name = "vector_file",
    srcs = [
        "learn_set.cc",
        "vector_file.cc",
    ],
    hdrs = [
        "learn_set.h",
        "vector_file.h",
    ],
    deps = [
        "//creg/base:file",
        "//creg/base:stopwatch",
        "//creg/vector_store:space",
    ],
)

cc_library(
    name = "algorithm",
    srcs = ["algorithm.cc"],
    hdrs = ["algorithm.h"],
    deps = [
        ":vector_file",
        ":parameters",
        "//creg/search:range_search",
    ],
)

cc_library(
    name = "filterer",
    hdrs = ["filterer.h"],
)

cc_library(
    name = "replacer",
    hdrs = ["replacer.h"],
    deps = ["@creg_system//:absl"],
)

cc_library(
    name = "testing",
    testonly = True,
    hdrs = ["testing.h"],
    deps = [
        ":algorithm",
        "//creg/base:random",
        "//creg/base:testing",
    ],
)

# An example, so not among :all_algorithms.
cc_library(
    name = "sample_scan",
    srcs = ["examples/sample_scan.cc"],
    deps = [":algorithm"],
    alwayslink = True,
)

cc_test(
    name = "conformance_test",
    srcs = [
        "conformance_test.cc",
        "learn_set_test.cc",
        "replacer_test.cc",
    ],
    deps = [
        ":all_algorithms",
        ":replacer",
        ":sample_scan",
        ":testing",
    ],
)
