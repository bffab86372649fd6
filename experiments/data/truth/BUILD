package(default_visibility = ["//experiments/data:__subpackages__"])

cc_library(
    name = "mapped_vectors",
    hdrs = ["mapped_vectors.h"],
    deps = ["@creg_system//:absl"],
)
