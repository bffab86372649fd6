load("//tools/bazel_support:unity_library.bzl", "unity_library")

package(default_visibility = ["//:experiments"])

unity_library(
    name = "commands",
    srcs = [
        "build_commands.cc",
        "cache_commands.cc",
        "command.cc",
        "data_commands.cc",
        "deg_import.cc",
        "gate_commands.cc",
        "query_commands.cc",
        "study_commands.cc",
        "//experiments/jobs:sources",
        "//experiments/studies:sources",
    ],
    hdrs = [
        "command.h",
        "deg_import.h",
        "input_flags.h",
        "vector_stream.h",
    ],
    optimised = False,
    deps = [
        "//creg",
        "//experiments/data",
        "//experiments/jobs",
        "//experiments/system",
    ],
)
