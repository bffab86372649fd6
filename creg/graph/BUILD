package(default_visibility = ["//:project"])

cc_library(
    name = "mrng_check",
    hdrs = ["mrng_check.h"],
    deps = ["//creg/storage:graph"],
)

cc_library(
    name = "distance_memo",
    hdrs = ["distance_memo.h"],
    deps = ["//creg/search:range_search"],
)

cc_library(
    name = "extension",
    srcs = ["extension.cc"],
    hdrs = ["extension.h"],
    deps = [
        ":distance_memo",
        ":mrng_check",
        "//creg/base:random",
        "//creg/search:search_lease",
    ],
)

cc_library(
    name = "construction",
    srcs = ["construction.cc"],
    hdrs = ["construction.h"],
    deps = [
        ":extension",
        "//creg/base:thread_team",
    ],
)

cc_library(
    name = "edge_optimization",
    srcs = ["edge_optimization.cc"],
    hdrs = ["edge_optimization.h"],
    deps = [
        "//creg/search:search_lease",
        "//creg/storage:graph",
        "//creg/storage:space",
    ],
)

cc_library(
    name = "refinement",
    srcs = ["refinement.cc"],
    hdrs = ["refinement.h"],
    deps = [
        ":edge_optimization",
        ":local_swaps",
        ":mrng_check",
        "//creg/base:random",
    ],
)

cc_library(
    name = "properties",
    srcs = ["properties.cc"],
    hdrs = ["properties.h"],
    deps = [
        "//creg/storage:graph",
        "//creg/storage:space",
    ],
)

cc_library(
    name = "local_swaps",
    srcs = ["local_swaps.cc"],
    hdrs = ["local_swaps.h"],
    deps = ["//creg/search:search_lease"],
)

cc_library(
    name = "separation",
    srcs = ["separation.cc"],
    hdrs = ["separation.h"],
    deps = ["//creg/storage:graph"],
)

cc_library(
    name = "removal",
    srcs = ["removal.cc"],
    hdrs = ["removal.h"],
    deps = [
        ":separation",
        "//creg/search:search_lease",
    ],
)

cc_test(
    name = "graph_test",
    srcs = [
        "hand_worked_test.cc",
        "invariants_test.cc",
    ],
    deps = [
        ":construction",
        ":local_swaps",
        ":properties",
        ":refinement",
        "//creg/base:testing",
        "//creg/internal:index_data",
        "//creg/internal:test_data",
    ],
)
