load("@rules_cc//cc:defs.bzl", "cc_test")
load("//tools/bazel_support:unity_library.bzl", "unity_library")

package(default_visibility = ["//:library"])

# The re-implemented baselines score with it, so that they differ from crEG by their graphs alone.
unity_library(
    name = "space",
    srcs = [
        "disk_rows.cc",
        "layout.cc",
        "locality.cc",
        "row_format.cc",
        "space.cc",
        "vector_store.cc",
    ],
    hdrs = [
        "disk_rows.h",
        "layout.h",
        "locality.h",
        "query.h",
        "row_format.h",
        "space.h",
        "vector_store.h",
    ],
    visibility = ["//:library_and_baselines"],
    deps = [
        "//creg:options",
        "//creg/base:arithmetic",
        "//creg/base:random",
        "//creg/base:rows",
        "//creg/kernels:row_kernels",
        "//creg/transform",
    ],
)

cc_test(
    name = "space_test",
    srcs = ["space_test.cc"],
    deps = [
        ":space",
        "//creg/base:testing",
        "//creg/testing:test_data",
    ],
)
