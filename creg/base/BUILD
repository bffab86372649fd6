load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")
load("//tools/bazel_support:unity_library.bzl", "unity_library")

# Helpers that know nothing of an index. The suite uses the general ones too.
package(default_visibility = ["//:project"])

cc_library(
    name = "status_macros",
    hdrs = ["status_macros.h"],
    deps = ["@creg_system//:absl"],
)

cc_library(
    name = "random",
    hdrs = ["random.h"],
)

cc_library(
    name = "prefetch",
    srcs = ["prefetch.cc"],
    hdrs = ["prefetch.h"],
)

cc_library(
    name = "checksum",
    hdrs = ["checksum.h"],
    deps = [
        "@creg_system//:absl",
        "@creg_system//:xxhash",
    ],
)

cc_library(
    name = "file",
    srcs = ["file.cc"],
    hdrs = ["file.h"],
    deps = [":status_macros"],
)

cc_library(
    name = "testing",
    testonly = True,
    hdrs = ["testing.h"],
    deps = [
        ":status_macros",
        "//creg:simd",
        "@creg_system//:gtest",
    ],
)

cc_library(
    name = "arithmetic",
    hdrs = [
        "arithmetic.h",
        "float16.h",
        "quantile.h",
    ],
    visibility = ["//:library"],
)

unity_library(
    name = "rows",
    srcs = [
        "pages.cc",
        "rows.cc",
    ],
    hdrs = [
        "pages.h",
        "rows.h",
    ],
    visibility = ["//:library_and_baselines"],
    deps = [
        ":file",
        ":threads",
    ],
)

cc_library(
    name = "published",
    hdrs = ["published.h"],
    visibility = ["//:library"],
)

cc_test(
    name = "base_test",
    srcs = glob(["*_test.cc"]),
    deps = [
        ":arithmetic",
        ":file",
        ":prefetch",
        ":rows",
        ":testing",
    ],
)

cc_library(
    name = "stopwatch",
    hdrs = ["stopwatch.h"],
)

unity_library(
    name = "threads",
    srcs = [
        "thread_team.cc",
        "writer_lock.cc",
    ],
    hdrs = [
        "thread_team.h",
        "writer_lock.h",
    ],
    linkopts = ["-pthread"],
    visibility = ["//:library"],
    deps = [
        ":status_macros",
        "@creg_system//:absl",
    ],
)
