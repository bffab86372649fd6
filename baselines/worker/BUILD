load("//tools/bazel_support:code_digests.bzl", "code_digests")
load("//tools/bazel_support:instruction_sets.bzl", "INSTRUCTION_SETS")

package(default_visibility = ["//:suite"])

cc_library(
    name = "channel",
    srcs = ["channel.cc"],
    hdrs = ["channel.h"],
)

cc_library(
    name = "json",
    hdrs = ["json.h"],
    deps = [
        "//baselines:parameters",
        "@creg_system//:json",
    ],
)

cc_library(
    name = "memory",
    hdrs = ["memory.h"],
)

cc_library(
    name = "hardware",
    srcs = ["hardware.cc"],
    hdrs = ["hardware.h"],
    alwayslink = True,
    deps = ["//creg:simd"],
)

cc_library(
    name = "filters",
    srcs = ["filters.cc"],
    hdrs = ["filters.h"],
    deps = [
        "//baselines:filterer",
        "//creg/base:file",
        "//creg/base:status_macros",
    ],
)

cc_library(
    name = "pass",
    srcs = ["pass.cc"],
    hdrs = ["pass.h"],
    deps = [
        "//baselines:algorithm",
        "//creg/base:stopwatch",
    ],
)

cc_library(
    name = "main",
    srcs = [
        "code_digests.h",
        "hardware.h",
        "main.cc",
    ],
    deps = [
        ":channel",
        ":filters",
        ":json",
        ":memory",
        ":pass",
        "//baselines:replacer",
        "//creg:simd",
    ],
    alwayslink = True,
)

code_digests(
    name = "code_digests_source",
    out = "code_digests.cc",
    algorithms = "//baselines:all_algorithms",
    shared = ":main",
)

cc_library(
    name = "code_digests",
    srcs = [
        "code_digests.cc",
        "code_digests.h",
    ],
    alwayslink = True,
)

cc_binary(
    name = "creg_worker",
    deps = [
        ":code_digests",
        ":hardware",
        ":main",
        "//baselines:all_algorithms",
    ],
)

# For a portable build. Only hnswlib picks its kernels at compile time, so all else is shared.
[cc_binary(
    name = "creg_worker_" + level,
    srcs = [
        "hardware.cc",
        "hardware.h",
    ],
    copts = copts,
    tags = ["manual"],
    deps = [
        ":code_digests",
        ":main",
        "//baselines:on_our_kernels",
        "//baselines/hnswlib:hnswlib_" + level,
    ],
) for level, copts in INSTRUCTION_SETS.items()]
