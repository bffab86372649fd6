cc_binary(
    name = "serving",
    testonly = True,
    srcs = ["serving.cc"],
    deps = [
        "//creg",
        "//creg/base:stopwatch",
        "//creg/internal:test_data",
        "//experiments/data:matrix_reader",
    ],
)
