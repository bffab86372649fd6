# The five methods that start from NN-descent's nearest-neighbour graph, and what they share.

package(default_visibility = ["//baselines:__subpackages__"])

cc_library(
    name = "kgraph",
    srcs = ["kgraph.cc"],
    visibility = ["//:suite"],
    deps = [
        ":edge_lists",
        ":input_graph",
        ":random_start",
    ],
    alwayslink = True,
)

cc_library(
    name = "efanna",
    srcs = ["efanna.cc"],
    visibility = ["//:suite"],
    deps = [
        ":input_graph",
        "//baselines/graph:graph_algorithm",
    ],
    alwayslink = True,
)

cc_library(
    name = "dpg",
    srcs = ["dpg.cc"],
    visibility = ["//:suite"],
    deps = [
        ":input_graph",
        ":pruning",
        ":random_start",
    ],
    alwayslink = True,
)

cc_library(
    name = "nsg",
    srcs = ["nsg.cc"],
    visibility = ["//:suite"],
    deps = [
        ":cache_order",
        ":input_graph",
        ":pruning",
        ":repair",
        "//baselines/graph:graph_algorithm",
        "//baselines/graph:seeds",
    ],
    alwayslink = True,
)

cc_library(
    name = "nssg",
    srcs = ["nssg.cc"],
    visibility = ["//:suite"],
    deps = [
        ":cache_order",
        ":input_graph",
        ":pruning",
        ":repair",
        "//baselines/graph:graph_algorithm",
        "//baselines/graph:seeds",
    ],
    alwayslink = True,
)

cc_library(
    name = "input_graph",
    srcs = ["input_graph.cc"],
    hdrs = ["input_graph.h"],
    deps = [
        ":nn_descent",
        "//baselines:algorithm",
        "//baselines/graph:adjacency",
    ],
)

cc_library(
    name = "nn_descent",
    srcs = ["nn_descent.cc"],
    hdrs = ["nn_descent.h"],
    deps = [
        ":cache_order",
        ":kd_tree",
        ":pools",
        ":progress",
        ":recall_sample",
        "//creg/base:random",
        "//creg/search:visited_set",
    ],
)

cc_library(
    name = "pools",
    hdrs = ["pools.h"],
    deps = [
        "//creg/base:status_macros",
        "//creg/search:scored",
        "//creg/vector_store:space",
    ],
)

cc_library(
    name = "kd_tree",
    srcs = ["kd_tree.cc"],
    hdrs = ["kd_tree.h"],
    deps = [
        ":pools",
        "//creg/base:random",
    ],
)

cc_library(
    name = "recall_sample",
    srcs = ["recall_sample.cc"],
    hdrs = ["recall_sample.h"],
    deps = [
        ":pools",
        "//baselines/graph:seeds",
        "//creg/search:heap",
    ],
)

cc_library(
    name = "cache_order",
    hdrs = ["cache_order.h"],
    deps = ["//creg/base:rows"],
)

cc_library(
    name = "progress",
    hdrs = ["progress.h"],
)

cc_library(
    name = "edge_lists",
    srcs = ["edge_lists.cc"],
    hdrs = ["edge_lists.h"],
    deps = [
        "//baselines/graph:adjacency",
        "//creg/search:scored",
        "//creg/vector_store:space",
    ],
)

cc_library(
    name = "pruning",
    srcs = ["pruning.cc"],
    hdrs = ["pruning.h"],
    deps = [":edge_lists"],
)

cc_library(
    name = "repair",
    srcs = ["repair.cc"],
    hdrs = ["repair.h"],
    deps = [
        ":edge_lists",
        "//creg/search:range_search",
    ],
)

cc_library(
    name = "random_start",
    hdrs = ["random_start.h"],
    deps = ["//baselines/graph:graph_algorithm"],
)

cc_test(
    name = "knn_test",
    srcs = [
        "nn_descent_test.cc",
        "pruning_test.cc",
        "repair_test.cc",
    ],
    deps = [
        ":kd_tree",
        ":nn_descent",
        ":pruning",
        ":repair",
        "//baselines:testing",
    ],
)
