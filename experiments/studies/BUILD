load("//tools/bazel_support:unity_library.bzl", "unity_library")

package(default_visibility = ["//:experiments"])

unity_library(
    name = "studies",
    srcs = [
        "ablation.cc",
        "anns.cc",
        "filtered.cc",
        "plan.cc",
        "scalability.cc",
        "streaming.cc",
        "user_classes.cc",
    ],
    hdrs = [
        "entries.h",
        "plan.h",
        "user_classes.h",
    ],
    deps = [
        "//experiments/config",
        "//experiments/data:drift",
        "//experiments/data:filters",
        "//experiments/harness",
        "//experiments/system:progress_bar",
    ],
)
