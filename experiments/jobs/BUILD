load("//tools/bazel_support:unity_library.bzl", "unity_library")

package(default_visibility = ["//:experiments"])

unity_library(
    name = "jobs",
    srcs = [
        "backlog.cc",
        "job_plan.cc",
        "lineup.cc",
        "local_run.cc",
        "race_runner.cc",
        "results_folder.cc",
        "slurm.cc",
        "slurm_job.cc",
        "submission.cc",
    ],
    hdrs = [
        "backlog.h",
        "job_plan.h",
        "lineup.h",
        "local_run.h",
        "race_runner.h",
        "results_folder.h",
        "slurm.h",
        "slurm_job.h",
        "submission.h",
    ],
    deps = [
        "//experiments/config",
        "//experiments/data:lid",
        "//experiments/harness",
        "//experiments/studies",
        "//experiments/system:file_checksum",
    ],
)
