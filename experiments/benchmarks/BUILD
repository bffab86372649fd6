load("@rules_cc//cc:defs.bzl", "cc_binary")

[cc_binary(
    name = name,
    testonly = True,
    srcs = [
        "inputs.h",
        name + ".cc",
    ],
    # All the work of the others is the library's.
    copts = [] if name == "growth" else ["-O1"],
    deps = [
        "//baselines/worker:memory",
        "//creg",
        "//creg/base:file",
        "//creg/base:prefetch",
        "//creg/base:random",
        "//creg/base:stopwatch",
        "//creg/testing:test_data",
        "//experiments/data",
    ],
) for name in [
    "answers",
    "disk",
    "growth",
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
