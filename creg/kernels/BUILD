load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library", "cc_test")

package(default_visibility = ["//:library"])

cc_library(
    name = "dispatch",
    hdrs = ["dispatch.h"],
    visibility = ["//:project"],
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
    deps = [
        ":dispatch",
        "//creg/base:prefetch",
    ],
)

cc_library(
    name = "search_kernels",
    srcs = ["search_kernels.cc"],
    hdrs = ["search_kernels.h"],
    deps = [":row_kernels"],
)

cc_library(
    name = "code_kernels",
    srcs = ["code_kernels.cc"],
    hdrs = ["code_kernels.h"],
    textual_hdrs = ["code_sums-inl.h"],
    deps = [":row_kernels"],
)

cc_library(
    name = "matrix_kernels",
    srcs = ["matrix_kernels.cc"],
    hdrs = ["matrix_kernels.h"],
    deps = [":dispatch"],
)

[cc_test(
    name = name + "_test",
    srcs = [name + "_test.cc"],
    deps = [
        ":" + name,
        "//creg/base:random",
        "//creg/base:testing",
    ],
) for name in ["code_kernels", "search_kernels"]]

cc_binary(
    name = "kernels_benchmark",
    testonly = True,
    srcs = ["kernels_benchmark.cc"],
    deps = [
        ":code_kernels",
        "//creg:simd",
        "//creg/base:random",
        "//creg/vector_store:space",
        "@creg_system//:benchmark",
    ],
)
