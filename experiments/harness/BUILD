load("@rules_cc//cc:defs.bzl", "cc_test")
load("//tools/bazel_support:compiler_flags.bzl", "compiler_flags")
load("//tools/bazel_support:unity_library.bzl", "unity_library")

package(default_visibility = ["//:experiments"])

compiler_flags(
    name = "compiler_flags",
    out = "compiler_flags.h",
)

unity_library(
    name = "harness",
    srcs = [
        "build_job.cc",
        "builder.cc",
        "estimator.cc",
        "export_run.cc",
        "index_store.cc",
        "participant.cc",
        "provenance.cc",
        "qualifying.cc",
        "race.cc",
        "review.cc",
        "round.cc",
        "run_record.cc",
        "settings.cc",
        "sweep.cc",
        "worker.cc",
        "workload.cc",
    ],
    hdrs = glob(["*.h"]),
    optimised = False,
    deps = [":loops"],
    alwayslink = True,  # :loops calls it in turn.
)

# These pass over every edge, answer or sample, so they are optimised.
unity_library(
    name = "loops",
    srcs = [
        "graph_statistics.cc",
        "latency.cc",
        "loaded_index.cc",
    ],
    hdrs = glob(["*.h"]) + ["compiler_flags.h"],
    deps = [
        "//baselines/worker:channel",
        "//baselines/worker:json",
        "//baselines/worker:memory",
        "//baselines:vector_file",
        "//creg/base:random",
        "//creg/base:status_macros",
        "//experiments/config",
        "//experiments/data",
        "//experiments/system",
    ],
)

cc_test(
    name = "harness_test",
    srcs = [
        "churn_test.cc",
        "latency_test.cc",
        "round_test.cc",
        "sweep_test.cc",
    ],
    deps = [
        ":harness",
        "//creg/base:testing",
    ],
)
