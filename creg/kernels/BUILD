package(default_visibility = ["//:project"])

cc_library(
    name = "dispatch",
    hdrs = ["dispatch.h"],
    deps = [
        "//creg:simd",
        "@creg_system//:highway",
    ],
)

cc_library(
    name = "float_kernels",
    srcs = ["float_kernels.cc"],
    hdrs = ["float_kernels.h"],
    deps = [":dispatch"],
)

cc_binary(
    name = "kernels_benchmark",
    testonly = True,
    srcs = ["kernels_benchmark.cc"],
    deps = [
        ":float_kernels",
        "//creg/base:random",
        "//creg/storage:space",
        "@creg_system//:benchmark",
    ],
)
