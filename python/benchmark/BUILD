load("@rules_cc//cc:defs.bzl", "cc_binary")

cc_binary(
    name = "search_timer",
    srcs = ["search_timer.cc"],
    deps = [
        "//creg",
        "//creg/base:file",
    ],
)
