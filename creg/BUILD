load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library", "cc_test")
load("//tools/bazel_support:unity_library.bzl", "unity_library")

package(default_visibility = ["//:library"])

# The public API. Everything else under creg/ may change.
cc_library(
    name = "creg",
    hdrs = [
        "filter.h",
        "index.h",
        "metric.h",
        "option_table.h",
        "options.h",
        "simd.h",
        "vectors.h",
    ],
    visibility = ["//visibility:public"],
    deps = [
        ":simd",
        "//creg/index",
    ],
)

# The part of the public API that needs no index.
unity_library(
    name = "options",
    srcs = [
        "metric.cc",
        "option_table.cc",
        "options.cc",
        "vectors.cc",
    ],
    hdrs = [
        "metric.h",
        "option_table.h",
        "options.h",
        "vectors.h",
    ],
    visibility = ["//:project"],
    deps = [
        "//creg/base:arithmetic",
        "//creg/base:status_macros",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "simd",
    srcs = ["simd.cc"],
    hdrs = ["simd.h"],
    visibility = ["//:project"],
    deps = ["@creg_system//:absl"],
)

# //creg/index implements these.
cc_library(
    name = "index_headers",
    hdrs = [
        "filter.h",
        "index.h",
    ],
    deps = [
        ":options",
    ],
)

cc_test(
    name = "index_test",
    srcs = [
        "codes_test.cc",
        "compact_vectors_test.cc",
        "filter_test.cc",
        "index_test.cc",
        "manual_test.cc",
        "option_table_test.cc",
        "serving_test.cc",
    ],
    deps = ["//creg/testing:test_index"],
)

cc_test(
    name = "recall_test",
    timeout = "long",  # It takes minutes under the sanitizers.
    srcs = [
        "clusters_test.cc",
        "inner_product_test.cc",
        "recall_test.cc",
    ],
    deps = ["//creg/testing:test_index"],
)

cc_test(
    name = "rotated_codes_test",
    srcs = ["rotated_codes_test.cc"],
    deps = ["//creg/testing:test_index"],
)

cc_test(
    name = "example",
    srcs = ["example.cc"],
    deps = [":creg"],
)

cc_test(
    name = "allocation_test",
    srcs = ["allocation_test.cc"],
    deps = [
        ":creg",
        "//creg/base:testing",
        "//creg/testing:test_data",
    ],
)

cc_binary(
    name = "index_benchmark",
    testonly = True,
    srcs = ["index_benchmark.cc"],
    deps = [
        ":creg",
        "//creg/testing:test_data",
        "@creg_system//:benchmark",
    ],
)

cc_test(
    name = "live_test",
    srcs = ["live_test.cc"],
    deps = ["//creg/testing:test_index"],
)
