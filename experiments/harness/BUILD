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
        "export_run.cc",
        "index_store.cc",
        "provenance.cc",
        "race.cc",
        "run_record.cc",
        "sweep.cc",
        "worker.cc",
    ],
    hdrs = [
        "build_job.h",
        "builder.h",
        "churn.h",
        "contestant.h",
        "entry.h",
        "export_run.h",
        "graph_statistics.h",
        "index_store.h",
        "provenance.h",
        "race.h",
        "run_record.h",
        "statistics.h",
        "sweep.h",
        "worker.h",
    ],
    other_srcs = [
        "compiler_flags.h",
        "contestant.cc",
        "graph_statistics.cc",
        "statistics.cc",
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
        "//experiments/data:scoring",
        "//experiments/system:file_checksum",
        "//experiments/system:file_lock",
        "//experiments/system:installation",
        "//experiments/system:locations",
        "//experiments/system:process",
        "//experiments/system:progress_bar",
        "//experiments/system:scratch_folder",
    ],
)

cc_test(
    name = "harness_test",
    srcs = [
        "churn_test.cc",
        "statistics_test.cc",
        "sweep_test.cc",
    ],
    deps = [
        ":harness",
        "//creg/base:testing",
    ],
)
