package(default_visibility = ["//:library"])

cc_library(
    name = "dispatch",
    hdrs = ["dispatch.h"],
    deps = [
        "//creg:simd",
        "@creg_system//:highway",
    ],
)

cc_library(
    name = "row_kernels",
    srcs = ["row_kernels.cc"],
    hdrs = ["row_kernels.h"],
    textual_hdrs = ["row_sums-inl.h"],
    deps = [":dispatch"],
)

cc_library(
    name = "search_kernels",
    srcs = ["search_kernels.cc"],
    hdrs = ["search_kernels.h"],
    deps = [":dispatch"],
)

cc_binary(
    name = "kernels_benchmark",
    testonly = True,
    srcs = ["kernels_benchmark.cc"],
    deps = [
        "//creg:simd",
        "//creg/base:random",
        "//creg/vector_store:space",
        "@creg_system//:benchmark",
    ],
)
