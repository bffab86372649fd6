package(default_visibility = ["//experiments/data:__subpackages__"])

cc_library(
    name = "exact_distance",
    srcs = ["exact_distance.cc"],
    hdrs = ["exact_distance.h"],
    deps = ["//creg:options"],
)

cc_library(
    name = "ground_truth",
    srcs = ["ground_truth.cc"],
    hdrs = ["ground_truth.h"],
    linkopts = ["-pthread"],
    deps = [
        ":exact_distance",
        ":mapped_vectors",
        ":screening_kernel",
        "//creg:options",
        "//experiments/data:progress",
    ],
)

cc_library(
    name = "mapped_vectors",
    srcs = ["mapped_vectors.cc"],
    hdrs = ["mapped_vectors.h"],
    deps = [
        "//creg/base:file",
        "//creg/base:status_macros",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "row_sample",
    hdrs = ["row_sample.h"],
    deps = [
        ":mapped_vectors",
        "//creg/base:random",
    ],
)

cc_library(
    name = "screening_kernel",
    srcs = ["screening_kernel.cc"],
    hdrs = ["screening_kernel.h"],
    # Highway includes the source again for each instruction set.
    textual_hdrs = ["screening_kernel.cc"],
    deps = ["@creg_system//:highway"],
)

cc_library(
    name = "supplied_truth",
    srcs = ["supplied_truth.cc"],
    hdrs = ["supplied_truth.h"],
    deps = [
        ":exact_distance",
        ":ground_truth",
        ":mapped_vectors",
        ":row_sample",
        "//creg:options",
        "//creg/base:status_macros",
        "//experiments/data/formats:errors",
        "//experiments/data/formats:matrix",
        "@creg_system//:absl",
    ],
)

cc_test(
    name = "truth_test",
    srcs = ["ground_truth_test.cc"],
    deps = [
        ":exact_distance",
        ":ground_truth",
        "//creg/base:testing",
        "//experiments/data:test_files",
        "@creg_system//:highway",
    ],
)
