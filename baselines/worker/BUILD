package(default_visibility = ["//:suite"])

cc_library(
    name = "channel",
    srcs = ["channel.cc"],
    hdrs = ["channel.h"],
)

cc_library(
    name = "json",
    hdrs = ["json.h"],
    deps = [
        "//baselines:parameters",
        "@creg_system//:json",
    ],
)

cc_library(
    name = "memory",
    hdrs = ["memory.h"],
)

cc_library(
    name = "hardware",
    srcs = ["hardware.cc"],
    hdrs = ["hardware.h"],
    alwayslink = True,
    deps = ["//creg:simd"],
)

cc_library(
    name = "pass",
    srcs = ["pass.cc"],
    hdrs = ["pass.h"],
    deps = [
        "//baselines:algorithm",
        "//creg/base:stopwatch",
    ],
)

cc_binary(
    name = "creg_worker",
    srcs = ["main.cc"],
    deps = [
        ":channel",
        ":hardware",
        ":json",
        ":memory",
        ":pass",
        "//baselines:all_algorithms",
        "//baselines:replacer",
    ],
)
