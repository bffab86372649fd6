cc_binary(
    name = "creg",
    srcs = ["main.cc"],
    data = ["//baselines/worker:creg_worker"],
    deps = [
        "//baselines:all_algorithms",
        "//experiments/commands",
    ],
)
