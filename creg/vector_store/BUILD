package(default_visibility = ["//:library"])

cc_library(
    name = "vector_store",
    srcs = [
        "disk_rows.cc",
        "row_format.cc",
        "vector_store.cc",
    ],
    hdrs = [
        "disk_rows.h",
        "query.h",
        "row_format.h",
        "vector_store.h",
    ],
    deps = [
        "//creg/base:arithmetic",
        "//creg/base:rows",
        "//creg/kernels:row_kernels",
    ],
)

# The re-implemented baselines score with it, so that they differ from crEG by their graphs alone.
cc_library(
    name = "space",
    srcs = [
        "layout.cc",
        "space.cc",
    ],
    hdrs = [
        "layout.h",
        "space.h",
    ],
    visibility = ["//:library_and_baselines"],
    deps = [
        ":vector_store",
        "//creg:options",
        "//creg/transform",
    ],
)

cc_library(
    name = "locality",
    srcs = ["locality.cc"],
    hdrs = ["locality.h"],
    deps = [
        ":space",
        "//creg/base:random",
    ],
)

cc_test(
    name = "space_test",
    srcs = ["space_test.cc"],
    deps = [
        ":locality",
        "//creg/base:testing",
        "//creg/testing:test_data",
    ],
)
