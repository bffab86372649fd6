load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_test")
load("//tools/bazel_support:unity_library.bzl", "unity_library")

package(default_visibility = ["//:library"])

unity_library(
    name = "file",
    srcs = [
        "index_file.cc",
        "legacy_formats.cc",
        "legacy_formats.h",
        "sections.cc",
        "settings.cc",
        "settings.h",
        "tuning_sections.cc",
        "tuning_sections.h",
    ],
    hdrs = [
        "index_file.h",
        "sections.h",
    ],
    deps = [
        "//creg/base:checksum",
        "//creg/index:core",
    ],
)

cc_test(
    name = "index_file_test",
    srcs = [
        "forgery.h",
        "index_file_test.cc",
    ],
    data = glob(["testdata/*.creg"]),
    deps = [
        ":file",
        "//creg/testing:test_index",
    ],
)

cc_binary(
    name = "index_file_fuzzer",
    srcs = [
        "forgery.h",
        "index_file_fuzzer.cc",
    ],
    tags = ["manual"],
    deps = [
        ":file",
        "//creg",
    ],
)
