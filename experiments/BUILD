cc_binary(
    name = "creg",
    srcs = ["main.cc"],
    data = ["//baselines/worker:creg_worker"],
    deps = ["//experiments/commands"],
)
