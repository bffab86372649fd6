package(default_visibility = ["//:project"])

cc_library(
    name = "status_macros",
    hdrs = ["status_macros.h"],
    deps = ["@creg_system//:absl"],
)

cc_library(
    name = "random",
    hdrs = ["random.h"],
)

cc_library(
    name = "checksum",
    hdrs = ["checksum.h"],
    deps = [
        "@creg_system//:absl",
        "@creg_system//:xxhash",
    ],
)

cc_library(
    name = "file",
    srcs = ["file.cc"],
    hdrs = ["file.h"],
    deps = [":status_macros"],
)

cc_library(
    name = "testing",
    testonly = True,
    hdrs = ["testing.h"],
    deps = [
        ":status_macros",
        "@creg_system//:gtest",
    ],
)

cc_library(
    name = "reader_gate",
    hdrs = ["reader_gate.h"],
)

cc_library(
    name = "fair_mutex",
    hdrs = ["fair_mutex.h"],
)

cc_test(
    name = "file_test",
    srcs = ["file_test.cc"],
    deps = [
        ":file",
        ":testing",
    ],
)

cc_library(
    name = "stopwatch",
    hdrs = ["stopwatch.h"],
)

cc_library(
    name = "thread_team",
    srcs = ["thread_team.cc"],
    hdrs = ["thread_team.h"],
    linkopts = ["-pthread"],
)
