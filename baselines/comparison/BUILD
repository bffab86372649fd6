load("@rules_cc//cc:defs.bzl", "cc_binary")

cc_binary(
    name = "probe",
    srcs = ["probe.cc"],
    deps = [
        "//baselines:algorithm",
        "//baselines:all_algorithms",
        "//creg/base:stopwatch",
    ],
)
