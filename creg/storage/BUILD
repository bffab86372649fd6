package(default_visibility = ["//:project"])

cc_library(
    name = "pages",
    srcs = ["pages.cc"],
    hdrs = ["pages.h"],
    deps = ["@creg_system//:absl"],
)

cc_library(
    name = "rows",
    hdrs = ["rows.h"],
    deps = [":pages"],
)

cc_library(
    name = "space",
    srcs = ["space.cc"],
    hdrs = ["space.h"],
    deps = [
        ":rows",
        "//creg:options",
        "//creg/kernels:float_kernels",
    ],
)

cc_library(
    name = "graph",
    hdrs = ["graph.h"],
    deps = [
        ":rows",
        "//creg/base:status_macros",
    ],
)

cc_library(
    name = "dimension_order",
    hdrs = ["dimension_order.h"],
    deps = [":space"],
)

cc_library(
    name = "id_map",
    hdrs = ["id_map.h"],
    deps = [":rows"],
)

cc_test(
    name = "space_test",
    srcs = ["space_test.cc"],
    deps = [
        ":space",
        "//creg/base:testing",
        "//creg/internal:test_data",
    ],
)
