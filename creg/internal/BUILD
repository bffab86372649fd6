package(default_visibility = ["//:project"])

cc_library(
    name = "index_data",
    srcs = ["index_data.cc"],
    hdrs = ["index_data.h"],
    deps = [
        "//creg/base:fair_mutex",
        "//creg/base:reader_gate",
        "//creg/graph:construction",
        "//creg/graph:removal",
        "//creg/storage:graph",
        "//creg/storage:id_map",
        "//creg/storage:locality",
        "//creg/storage:space",
    ],
)

cc_library(
    name = "index_file",
    srcs = ["index_file.cc"],
    hdrs = ["index_file.h"],
    deps = [
        ":index_header",
        "//creg/base:checksum",
        "//creg/base:file",
        "//creg/graph:properties",
    ],
)

cc_library(
    name = "queries",
    srcs = ["queries.cc"],
    hdrs = ["queries.h"],
    deps = [
        ":selection",
        "//creg/search:search_lease",
    ],
)

cc_library(
    name = "index_access",
    hdrs = ["index_access.h"],
    deps = [
        ":index_data",
        "//creg:index",
    ],
)

cc_library(
    name = "test_data",
    testonly = True,
    hdrs = ["test_data.h"],
    deps = [
        "//creg:options",
        "//creg/base:random",
    ],
)

cc_library(
    name = "index_header",
    srcs = ["index_header.cc"],
    hdrs = ["index_header.h"],
    deps = [":index_data"],
)

cc_library(
    name = "test_index",
    testonly = True,
    hdrs = ["test_index.h"],
    deps = [
        ":test_data",
        "//creg",
        "//creg/base:file",
        "//creg/base:testing",
    ],
)

cc_library(
    name = "filter_rule",
    hdrs = ["filter_rule.h"],
    deps = ["//creg:filter_header"],
)

cc_library(
    name = "selection",
    srcs = ["selection.cc"],
    hdrs = ["selection.h"],
    deps = [
        ":filter_rule",
        ":index_data",
        "//creg/search:range_search",
    ],
)

cc_library(
    name = "pager",
    srcs = ["pager.cc"],
    hdrs = ["pager.h"],
    deps = [":queries"],
)

cc_test(
    name = "index_file_test",
    srcs = ["index_file_test.cc"],
    data = glob(["testdata/*.creg"]),
    deps = [
        ":index_access",
        ":index_file",
        ":test_index",
    ],
)

cc_binary(
    name = "index_file_fuzzer",
    srcs = ["index_file_fuzzer.cc"],
    tags = ["manual"],
    deps = [
        "//creg",
        "//creg/base:checksum",
    ],
)
