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
    deps = ["//experiments/harness:entry"],
)

cc_library(
    name = "plan",
    srcs = ["plan.cc"],
    hdrs = ["plan.h"],
    deps = [
        ":entries",
        "//experiments/config:json_text",
        "//experiments/system:progress_bar",
    ],
)
