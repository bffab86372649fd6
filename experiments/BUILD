load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")
load("//tools/bazel_support:unity_library.bzl", "UNOPTIMISED")

cc_library(
    name = "main",
    srcs = ["main.cc"],
    copts = UNOPTIMISED,
    visibility = ["//:experiments"],
    deps = ["//experiments/commands"],
    alwayslink = True,
)

cc_binary(
    name = "creg",
    data = ["//baselines/worker:creg_worker"],
    deps = [
        ":main",
        "//baselines:all_algorithms",
    ],
)

# tools/creg builds this for a first study that needs no other algorithm.
cc_binary(
    name = "creg_lean",
    data = ["//baselines/worker:creg_worker_lean"],
    deps = [
        ":main",
        "//baselines:few_algorithms",
    ],
)
