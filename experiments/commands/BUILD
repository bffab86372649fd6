package(default_visibility = ["//:experiments"])

cc_library(
    name = "deg_import",
    srcs = ["deg_import.cc"],
    hdrs = ["deg_import.h"],
    deps = [
        "//creg/internal:index_access",
        "//creg/internal:index_file",
        "//experiments/data:deg_file",
    ],
)

cc_library(
    name = "commands",
    srcs = [
        "build_commands.cc",
        "cache_commands.cc",
        "command.cc",
        "data_commands.cc",
        "gate_commands.cc",
        "query_commands.cc",
        "study_commands.cc",
    ],
    hdrs = ["command.h"],
    deps = [
        ":deg_import",
        "//creg",
        "//creg/internal:index_access",
        "//experiments/data:convert",
        "//experiments/data:inspect",
        "//experiments/data:matrix_reader",
        "//experiments/data:npy_writer",
        "//experiments/jobs:local_run",
        "//experiments/jobs:slurm_job",
        "//experiments/system:spelling",
    ],
)
