load("//tools/bazel_support:compiler_flags.bzl", "compiler_flags")

package(default_visibility = ["//:experiments"])

compiler_flags(
    name = "compiler_flags",
    out = "compiler_flags.h",
)

cc_library(
    name = "provenance",
    srcs = [
        "compiler_flags.h",
        "provenance.cc",
    ],
    hdrs = ["provenance.h"],
    deps = [
        "//baselines/worker:json",
        "//experiments/config:json_text",
        "//experiments/system:installation",
        "//experiments/system:locations",
        "//experiments/system:process",
    ],
)

cc_library(
    name = "worker",
    srcs = ["worker.cc"],
    hdrs = ["worker.h"],
    deps = [
        "//baselines/worker:channel",
        "//baselines/worker:memory",
        "//experiments/config:config",
        "//experiments/system:installation",
        "//experiments/system:process",
        "//experiments/system:progress_bar",
        "//experiments/system:scratch_folder",
    ],
)

cc_library(
    name = "churn",
    hdrs = ["churn.h"],
    deps = ["//experiments/data:dataset"],
)

cc_library(
    name = "entry",
    hdrs = ["entry.h"],
    deps = [
        ":churn",
        "//experiments/config",
    ],
)

cc_library(
    name = "build_job",
    srcs = ["build_job.cc"],
    hdrs = ["build_job.h"],
    deps = [
        ":entry",
        "//experiments/system:installation",
    ],
)

cc_library(
    name = "index_store",
    srcs = ["index_store.cc"],
    hdrs = ["index_store.h"],
    deps = [
        ":build_job",
        "//experiments/config:json_text",
        "//experiments/system:file_lock",
        "//experiments/system:progress_bar",
        "//experiments/system:scratch_folder",
    ],
)

cc_library(
    name = "builder",
    srcs = ["builder.cc"],
    hdrs = ["builder.h"],
    deps = [
        ":index_store",
        ":provenance",
        ":worker",
    ],
)

cc_library(
    name = "statistics",
    srcs = ["statistics.cc"],
    hdrs = ["statistics.h"],
)

cc_library(
    name = "sweep",
    srcs = ["sweep.cc"],
    hdrs = ["sweep.h"],
    deps = ["//creg/base:status_macros"],
)

cc_library(
    name = "contestant",
    srcs = ["contestant.cc"],
    hdrs = ["contestant.h"],
    deps = [
        ":builder",
        ":statistics",
        "//creg/base:random",
        "//experiments/data:scoring",
    ],
)

cc_library(
    name = "race",
    srcs = ["race.cc"],
    hdrs = ["race.h"],
    deps = [
        ":contestant",
        ":sweep",
    ],
)

cc_library(
    name = "run_record",
    srcs = ["run_record.cc"],
    hdrs = ["run_record.h"],
    deps = [":race"],
)

cc_library(
    name = "export_run",
    srcs = ["export_run.cc"],
    hdrs = ["export_run.h"],
    deps = [
        ":race",
        "//experiments/data:ann_benchmarks_export",
    ],
)

cc_library(
    name = "graph_statistics",
    srcs = ["graph_statistics.cc"],
    hdrs = ["graph_statistics.h"],
    deps = [
        "//baselines:vector_file",
        "//baselines/worker:json",
        "//experiments/data:dataset",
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
        ":churn",
        ":statistics",
        ":sweep",
        "//creg/base:testing",
    ],
)
