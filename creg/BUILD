package(default_visibility = ["//:project"])

cc_library(
    name = "metric",
    srcs = ["metric.cc"],
    hdrs = ["metric.h"],
    deps = ["@creg_system//:absl"],
)

cc_library(
    name = "simd",
    srcs = ["simd.cc"],
    hdrs = ["simd.h"],
    deps = [
        "@creg_system//:absl",
        "@creg_system//:highway",
    ],
)

cc_library(
    name = "options",
    srcs = ["options.cc"],
    hdrs = ["options.h"],
    deps = [
        ":metric",
        "//creg/base:status_macros",
    ],
)
