package(default_visibility = ["//experiments/data:__subpackages__"])

cc_library(
    name = "binary_layout",
    hdrs = ["binary_layout.h"],
    deps = [
        ":matrix",
        "//creg/base:file",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "element_type",
    hdrs = ["element_type.h"],
)

cc_library(
    name = "matrix",
    hdrs = ["matrix.h"],
    deps = [
        ":element_type",
        "//creg:metric",
        "@creg_system//:absl",
    ],
)
