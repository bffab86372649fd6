[cc_binary(
    name = name,
    testonly = True,
    srcs = [
        "inputs.h",
        name + ".cc",
    ],
    copts = ["-O1"],  # All the work is the library's.
    deps = [
        "//creg",
        "//creg/base:file",
        "//creg/base:stopwatch",
        "//creg/testing:test_data",
        "//experiments/data:matrix_reader",
    ],
) for name in [
    "answers",
    "disk",
    "pauses",
    "serving",
    "threads",
]]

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
