package(default_visibility = ["//:project"])

# The public API. Everything else under creg/ may change.
cc_library(
    name = "creg",
    hdrs = [
        "filter.h",
        "index.h",
        "metric.h",
        "options.h",
        "simd.h",
    ],
    visibility = ["//visibility:public"],
    deps = [
        ":index",
        ":simd",
    ],
)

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

cc_library(
    name = "index",
    srcs = ["index.cc"],
    hdrs = ["index.h"],
    deps = [
        ":filter",
        ":options",
        "//creg/graph:properties",
        "//creg/graph:refinement",
        "//creg/internal:index_data",
        "//creg/internal:index_file",
        "//creg/internal:pager",
        "//creg/internal:queries",
    ],
)

cc_library(
    name = "filter_header",
    hdrs = ["filter.h"],
    deps = ["@creg_system//:absl"],
)

cc_library(
    name = "filter",
    srcs = ["filter.cc"],
    deps = ["//creg/internal:filter_rule"],
)

cc_test(
    name = "index_test",
    srcs = [
        "codes_test.cc",
        "filter_test.cc",
        "index_test.cc",
    ],
    deps = [
        "//creg/internal:index_access",
        "//creg/internal:test_index",
    ],
)

cc_test(
    name = "example",
    srcs = ["example.cc"],
    deps = [":creg"],
)

cc_test(
    name = "allocation_test",
    srcs = ["allocation_test.cc"],
    deps = [
        ":creg",
        "//creg/base:testing",
        "//creg/internal:test_data",
    ],
)

cc_binary(
    name = "index_benchmark",
    testonly = True,
    srcs = ["index_benchmark.cc"],
    deps = [
        ":creg",
        "//creg/internal:test_data",
        "@creg_system//:benchmark",
    ],
)

cc_test(
    name = "live_test",
    srcs = ["live_test.cc"],
    deps = ["//creg/internal:test_index"],
)
