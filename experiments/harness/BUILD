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
    other_srcs = [
        "compiler_flags.h",
        "graph_statistics.cc",
        "latency.cc",
        "loaded_index.cc",
    ],
    deps = [
        "//baselines/worker:channel",
        "//baselines/worker:json",
        "//baselines/worker:memory",
        "//baselines:vector_file",
        "//creg/base:random",
        "//creg/base:status_macros",
        "//experiments/config",
        "//experiments/data:ann_benchmarks_export",
        "//experiments/data:dataset",
        "//experiments/data:filters",
        "//experiments/data:scoring",
        "//experiments/system:cpu_watch",
        "//experiments/system:file_checksum",
        "//experiments/system:file_lock",
        "//experiments/system:installation",
        "//experiments/system:locations",
        "//experiments/system:machine",
        "//experiments/system:process",
        "//experiments/system:progress_bar",
        "//experiments/system:scratch_folder",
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
