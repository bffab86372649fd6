load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")
load("//tools/bazel_support:unity_library.bzl", "unity_library")

# The five methods that start from NN-descent's nearest-neighbour graph, and what they share.

package(default_visibility = ["//baselines:__subpackages__"])

ALGORITHMS = [
    "dpg",
    "efanna",
    "kgraph",
    "nsg",
    "nssg",
]

# Each is a library of its own, so that a change to one leaves the others' cached indexes valid.
[cc_library(
    name = name,
    srcs = [name + ".cc"],
    visibility = ["//:suite"],
    deps = [":parts"],
    alwayslink = True,
) for name in ALGORITHMS]

unity_library(
    name = "parts",
    srcs = glob(
        ["*.cc"],
        exclude = ["*_test.cc"] + [name + ".cc" for name in ALGORITHMS],
    ),
    hdrs = glob(["*.h"]),
    deps = ["//baselines/graph"],
)

cc_test(
    name = "knn_test",
    srcs = glob(["*_test.cc"]),
    deps = [
        ":parts",
        "//baselines:testing",
    ],
)
