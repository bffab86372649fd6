package(default_visibility = ["//:experiments"])

cc_library(
    name = "entries",
    srcs = [
        "ablation.cc",
        "anns.cc",
        "scalability.cc",
        "streaming.cc",
    ],
    hdrs = ["entries.h"],
    deps = ["//experiments/harness:race"],
)

cc_library(
    name = "plan",
    srcs = ["plan.cc"],
    hdrs = ["plan.h"],
    deps = [":entries"],
)

cc_library(
    name = "run",
    srcs = ["run.cc"],
    hdrs = ["run.h"],
    deps = [
        ":plan",
        "//experiments/data:lid",
        "//experiments/harness:export_run",
        "//experiments/harness:graph_statistics",
        "//experiments/harness:provenance",
        "//experiments/harness:run_record",
    ],
)
