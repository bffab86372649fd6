load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")

cc_library(
    name = "main",
    srcs = ["main.cc"],
    copts = ["-O0"],
    visibility = ["//:experiments"],
    deps = ["//experiments/commands"],
    alwayslink = True,
)

cc_binary(
    name = "creg",
    data = ["//baselines/worker:creg_worker"],
    deps = [
        ":main",
        "//baselines:all_algorithms",
    ],
)

# tools/creg builds this for a first study that needs no other algorithm.
cc_binary(
    name = "creg_lean",
    data = ["//baselines/worker:creg_worker_lean"],
    deps = [
        ":main",
        "//baselines:few_algorithms",
    ],
)
