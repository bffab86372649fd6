cc_library(
    name = "metric",
    srcs = ["metric.cc"],
    hdrs = ["metric.h"],
    visibility = ["//:project"],
    deps = ["@creg_system//:absl"],
)
