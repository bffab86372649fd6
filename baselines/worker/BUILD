load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")
load("//tools/bazel_support:code_digests.bzl", "code_digests")
load("//tools/bazel_support:instruction_sets.bzl", "INSTRUCTION_SETS")
load("//tools/bazel_support:unity_library.bzl", "unity_library")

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

unity_library(
    name = "pass",
    srcs = [
        "filters.cc",
        "pass.cc",
    ],
    hdrs = [
        "filters.h",
        "pass.h",
    ],
    deps = [
        "//baselines:algorithm",
        "//baselines:filterer",
        "//creg/base:file",
        "//creg/base:status_macros",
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
    copts = ["-O1"],  # It passes messages. The timed loops are in :pass.
    deps = [
        ":channel",
        ":pass",
        ":json",
        ":memory",
        "//baselines:replacer",
        "//creg:simd",
    ],
    alwayslink = True,
)

# The worker with every algorithm, and the one for a first study that needs few.
WORKERS = {
    "": "//baselines:all_algorithms",
    "_lean": "//baselines:few_algorithms",
}

[code_digests(
    name = "code_digests_source" + suffix,
    out = "code_digests%s.cc" % suffix,
    algorithms = algorithms,
    shared = ":main",
) for suffix, algorithms in WORKERS.items()]

[cc_library(
    name = "code_digests" + suffix,
    srcs = [
        "code_digests%s.cc" % suffix,
        "code_digests.h",
    ],
    alwayslink = True,
) for suffix in WORKERS]

[cc_binary(
    name = "creg_worker" + suffix,
    deps = [
        ":code_digests" + suffix,
        ":hardware",
        ":main",
        algorithms,
    ],
) for suffix, algorithms in WORKERS.items()]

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
