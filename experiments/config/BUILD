package(default_visibility = ["//:experiments"])

cc_library(
    name = "json_text",
    srcs = ["json_text.cc"],
    hdrs = ["json_text.h"],
    deps = [
        "//baselines/worker:json",
        "//creg/base:file",
    ],
)

cc_library(
    name = "node",
    srcs = ["node.cc"],
    hdrs = ["node.h"],
    deps = [
        ":json_text",
        "//experiments/system:spelling",
    ],
)

cc_library(
    name = "catalog",
    srcs = ["catalog.cc"],
    hdrs = ["catalog.h"],
    deps = [
        "//baselines:algorithm",
        "//baselines:replacer",
        "//baselines/worker:json",
        "//experiments/system:locations",
        "//experiments/system:process",
    ],
)

cc_library(
    name = "config",
    srcs = [
        "algorithm_entry.cc",
        "algorithm_entry.h",
        "config.cc",
        "dataset_entry.cc",
        "dataset_entry.h",
        "study_entry.cc",
        "study_entry.h",
    ],
    hdrs = ["config.h"],
    deps = [
        ":catalog",
        ":node",
        "//experiments/data:dataset",
    ],
)

cc_library(
    name = "overrides",
    srcs = ["overrides.cc"],
    hdrs = ["overrides.h"],
    deps = [":config"],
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
