load("//tools/bazel_support:unity_library.bzl", "unity_library")

package(default_visibility = ["//:experiments"])

unity_library(
    name = "config",
    srcs = [
        "algorithm_entry.cc",
        "catalog.cc",
        "claimed_builds.cc",
        "config.cc",
        "dataset_entry.cc",
        "grid.cc",
        "json_text.cc",
        "node.cc",
        "overrides.cc",
        "search_entry.cc",
        "study_entry.cc",
        "user_code.cc",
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
    other_srcs = [
        "algorithm_entry.h",
        "dataset_entry.h",
        "parameter_values.h",
        "search_entry.h",
        "study_entry.h",
        "user_code.h",
    ],
    deps = [
        "//baselines/worker:json",
        "//baselines:algorithm",
        "//baselines:replacer",
        "//creg/base:file",
        "//experiments/data:dataset",
        "//experiments/system:locations",
        "//experiments/system:machine",
        "//experiments/system:process",
        "//experiments/system:spelling",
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
