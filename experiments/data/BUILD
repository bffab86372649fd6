package(default_visibility = ["//:experiments"])

cc_library(
    name = "ann_benchmarks_export",
    hdrs = ["ann_benchmarks_export.h"],
    deps = [
        "//creg:metric",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "convert",
    hdrs = ["convert.h"],
    deps = [
        ":progress",
        "//creg:metric",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "dataset",
    hdrs = ["dataset.h"],
    deps = [
        ":progress",
        "//creg:metric",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "deg_file",
    hdrs = ["deg_file.h"],
    deps = [
        "//creg/base:file",
        "//experiments/data/formats:binary_layout",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "inspect",
    hdrs = ["inspect.h"],
    deps = ["@creg_system//:absl"],
)

cc_library(
    name = "lid",
    hdrs = ["lid.h"],
    deps = [
        ":dataset",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "matrix_reader",
    hdrs = ["matrix_reader.h"],
    deps = [
        "//experiments/data/formats:matrix",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "npy_writer",
    hdrs = ["npy_writer.h"],
    deps = ["@creg_system//:absl"],
)

cc_library(
    name = "progress",
    hdrs = ["progress.h"],
)

cc_library(
    name = "scoring",
    hdrs = ["scoring.h"],
    deps = [
        ":dataset",
        "//experiments/data/truth:mapped_vectors",
        "@creg_system//:absl",
    ],
)
