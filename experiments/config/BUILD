load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_test")
load("//tools/bazel_support:unity_library.bzl", "unity_library")

package(default_visibility = ["//:experiments"])

unity_library(
    name = "config",
    srcs = [
        "algorithm_entry.cc",
        "algorithm_entry.h",
        "catalog.cc",
        "claimed_builds.cc",
        "config.cc",
        "dataset_entry.cc",
        "dataset_entry.h",
        "grid.cc",
        "json_text.cc",
        "node.cc",
        "overrides.cc",
        "parameter_values.h",
        "search_entry.cc",
        "search_entry.h",
        "study_entry.cc",
        "study_entry.h",
        "user_code.cc",
        "user_code.h",
    ],
    hdrs = [
        "catalog.h",
        "claimed_builds.h",
        "config.h",
        "grid.h",
        "json_text.h",
        "node.h",
        "overrides.h",
        "plan_size.h",
    ],
    optimised = False,
    deps = [
        "//baselines/worker:json",
        "//baselines:algorithm",
        "//baselines:replacer",
        "//creg/base:file",
        "//experiments/data",
        "//experiments/system",
    ],
)

cc_binary(
    name = "config_fuzzer",
    srcs = ["config_fuzzer.cc"],
    tags = ["manual"],
    deps = [
        ":config",
        "//baselines/creg",
    ],
)

cc_test(
    name = "config_test",
    srcs = ["config_test.cc"],
    data = [
        "//baselines/python:sources",
        "//configs",
    ],
    deps = [
        ":config",
        "//baselines:all_algorithms",
        "//creg/base:testing",
    ],
)
