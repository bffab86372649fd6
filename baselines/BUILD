package(default_visibility = ["//:suite"])

# Every compiled algorithm. Each registers itself, so each needs alwayslink.
cc_library(
    name = "all_algorithms",
    deps = [
        "//baselines/creg",
    ],
)

cc_library(
    name = "parameters",
    hdrs = ["parameters.h"],
)

cc_library(
    name = "vector_file",
    srcs = ["vector_file.cc"],
    hdrs = ["vector_file.h"],
    deps = [
        "//creg/base:file",
        "//creg/base:stopwatch",
        "//creg/storage:space",
    ],
)

cc_library(
    name = "algorithm",
    srcs = ["algorithm.cc"],
    hdrs = ["algorithm.h"],
    deps = [
        ":parameters",
        ":vector_file",
    ],
)
