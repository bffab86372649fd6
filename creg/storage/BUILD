package(default_visibility = ["//:project"])

cc_library(
    name = "pages",
    srcs = ["pages.cc"],
    hdrs = ["pages.h"],
    deps = ["//creg/base:file"],
)

cc_library(
    name = "rows",
    hdrs = ["rows.h"],
    deps = [":pages"],
)

cc_library(
    name = "space",
    srcs = [
        "space.cc",
        "space_adaptation.cc",
    ],
    hdrs = ["space.h"],
    deps = [
        ":code_rows",
        ":vector_rows",
        "//creg:options",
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
    name = "id_map",
    srcs = ["id_map.cc"],
    hdrs = ["id_map.h"],
    deps = [
        ":rows",
        "//creg/base:status_macros",
    ],
)

cc_library(
    name = "arithmetic",
    hdrs = ["arithmetic.h"],
)

cc_library(
    name = "query",
    hdrs = ["query.h"],
    deps = ["//creg/kernels:row_kernels"],
)

cc_library(
    name = "vector_rows",
    srcs = ["vector_rows.cc"],
    hdrs = ["vector_rows.h"],
    deps = [
        ":arithmetic",
        ":query",
        ":rows",
        "//creg/base:status_macros",
    ],
)

cc_library(
    name = "code_rows",
    srcs = ["code_rows.cc"],
    hdrs = ["code_rows.h"],
    deps = [
        ":arithmetic",
        ":query",
        ":rows",
        "//creg/base:status_macros",
        "//creg:metric",
    ],
)

cc_library(
    name = "locality",
    srcs = ["locality.cc"],
    hdrs = ["locality.h"],
    deps = [
        ":space",
        "//creg/base:random",
        "//creg/base:thread_team",
    ],
)

cc_test(
    name = "space_test",
    srcs = ["space_test.cc"],
    deps = [
        ":locality",
        ":space",
        "//creg/base:testing",
        "//creg/internal:test_data",
    ],
)
