package(default_visibility = ["//:library"])

cc_library(
    name = "quantiser",
    srcs = [
        "choice.cc",
        "scalar_quantiser.cc",
    ],
    hdrs = [
        "choice.h",
        "scalar_quantiser.h",
    ],
    deps = ["//creg/vector_store:space"],
)

cc_test(
    name = "quantiser_test",
    srcs = ["quantiser_test.cc"],
    deps = [
        ":quantiser",
        "//creg/base:testing",
        "//creg/testing:test_data",
    ],
)
