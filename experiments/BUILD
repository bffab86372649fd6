cc_library(
    name = "main",
    srcs = ["main.cc"],
    visibility = ["//:experiments"],
    deps = [
        "//baselines:all_algorithms",
        "//experiments/commands",
    ],
    alwayslink = True,
)

cc_binary(
    name = "creg",
    data = ["//baselines/worker:creg_worker"],
    deps = [":main"],
)
