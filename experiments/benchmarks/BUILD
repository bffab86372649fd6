cc_binary(
    name = "serving",
    testonly = True,
    srcs = ["serving.cc"],
    deps = [
        "//creg",
        "//creg/base:stopwatch",
        "//creg/internal:test_data",
        "//experiments/data:matrix_reader",
    ],
)

cc_binary(
    name = "slowed_worker",
    srcs = ["slowed_worker.cc"],
    deps = [
        "//baselines/creg",
        "//baselines/worker:code_digests",
        "//baselines/worker:hardware",
        "//baselines/worker:main",
    ],
)
