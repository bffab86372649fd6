package(default_visibility = ["//:experiments"])

cc_library(
    name = "job_plan",
    srcs = ["job_plan.cc"],
    hdrs = ["job_plan.h"],
    deps = [
        "//experiments/config:overrides",
        "//experiments/harness:build_job",
        "//experiments/studies:plan",
    ],
)

cc_library(
    name = "results_folder",
    srcs = ["results_folder.cc"],
    hdrs = ["results_folder.h"],
    deps = [
        ":job_plan",
        "//experiments/harness:index_store",
    ],
)

cc_library(
    name = "backlog",
    srcs = ["backlog.cc"],
    hdrs = ["backlog.h"],
    deps = [":results_folder"],
)

cc_library(
    name = "race_runner",
    srcs = ["race_runner.cc"],
    hdrs = ["race_runner.h"],
    deps = [
        ":job_plan",
        "//experiments/data:lid",
        "//experiments/harness:export_run",
        "//experiments/harness:graph_statistics",
        "//experiments/harness:provenance",
        "//experiments/harness:run_record",
    ],
)

cc_library(
    name = "local_run",
    srcs = ["local_run.cc"],
    hdrs = ["local_run.h"],
    deps = [
        ":backlog",
        ":race_runner",
    ],
)

cc_library(
    name = "submission",
    srcs = ["submission.cc"],
    hdrs = ["submission.h"],
    deps = [":job_plan"],
)

cc_library(
    name = "slurm",
    srcs = ["slurm.cc"],
    hdrs = ["slurm.h"],
    deps = [
        ":backlog",
        ":submission",
        "//experiments/harness:worker",
    ],
)

cc_library(
    name = "slurm_job",
    srcs = ["slurm_job.cc"],
    hdrs = ["slurm_job.h"],
    deps = [
        ":race_runner",
        ":slurm",
    ],
)
