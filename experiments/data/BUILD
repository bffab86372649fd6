package(default_visibility = ["//:experiments"])

cc_library(
    name = "ann_benchmarks_export",
    srcs = ["ann_benchmarks_export.cc"],
    hdrs = ["ann_benchmarks_export.h"],
    deps = [
        "//creg:options",
        "//creg/base:status_macros",
        "//experiments/data/formats:hdf5_file",
        "//experiments/data/formats:hdf5_writer",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "cache",
    srcs = ["cache.cc"],
    hdrs = ["cache.h"],
    deps = [
        ":matrix_reader",
        ":progress",
        "//creg/base:checksum",
        "//creg/base:file",
        "//creg/base:status_macros",
        "//experiments/data/formats:errors",
        "//experiments/data/truth:mapped_vectors",
        "//experiments/data/truth:row_sample",
        "//experiments/system:file_checksum",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "clusters",
    srcs = ["clusters.cc"],
    hdrs = ["clusters.h"],
    deps = [
        ":dataset",
        "//creg/base:status_macros",
        "//experiments/data/truth:exact_distance",
        "//experiments/data/truth:ground_truth",
        "//experiments/data/truth:row_sample",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "convert",
    srcs = ["convert.cc"],
    hdrs = ["convert.h"],
    deps = [
        ":dataset_source",
        ":matrix_reader",
        ":progress",
        "//creg:options",
        "//creg/base:file",
        "//creg/base:status_macros",
        "//experiments/data/formats:errors",
        "//experiments/data/formats:file_format",
        "//experiments/data/formats:hdf5_file",
        "//experiments/data/formats:hdf5_writer",
        "//experiments/data/formats:row_encoder",
        "//experiments/data/truth:exact_distance",
        "//experiments/data/truth:supplied_truth",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "dataset",
    srcs = [
        "dataset.cc",
        "query_sets.cc",
    ],
    hdrs = ["dataset.h"],
    deps = [
        ":cache",
        ":dataset_source",
        ":progress",
        "//creg:options",
        "//creg/base:checksum",
        "//creg/base:file",
        "//creg/base:status_macros",
        "//experiments/data/formats:errors",
        "//experiments/data/truth:exact_distance",
        "//experiments/data/truth:ground_truth",
        "//experiments/data/truth:mapped_vectors",
        "//experiments/data/truth:row_sample",
        "//experiments/data/truth:supplied_truth",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "dataset_source",
    srcs = ["dataset_source.cc"],
    hdrs = ["dataset_source.h"],
    deps = [
        ":matrix_reader",
        "//creg:options",
        "//experiments/data/formats:errors",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "deg_file",
    srcs = ["deg_file.cc"],
    hdrs = ["deg_file.h"],
    deps = [
        "//creg/base:file",
        "//creg/base:status_macros",
        "//experiments/data/formats:binary_layout",
        "//experiments/data/formats:errors",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "drift",
    srcs = ["drift.cc"],
    hdrs = ["drift.h"],
    deps = [
        ":cache",
        ":clusters",
        ":dataset",
        "//creg/base:checksum",
        "//creg/base:status_macros",
        "//experiments/data/truth:ground_truth",
        "//experiments/data/truth:row_sample",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "filters",
    srcs = ["filters.cc"],
    hdrs = ["filters.h"],
    deps = [
        ":clusters",
        ":dataset",
        "//experiments/data/truth:row_sample",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "inspect",
    srcs = ["inspect.cc"],
    hdrs = ["inspect.h"],
    deps = [
        ":deg_file",
        ":matrix_reader",
        "//creg/base:file",
        "//creg/base:status_macros",
        "//experiments/data/formats:file_format",
        "//experiments/data/formats:hdf5_reader",
        "@creg_system//:absl",
        "@creg_system//:json",
    ],
)

cc_library(
    name = "lid",
    srcs = ["lid.cc"],
    hdrs = ["lid.h"],
    deps = [
        ":cache",
        ":dataset",
        "//creg/base:checksum",
        "//creg/base:status_macros",
        "//experiments/data/truth:exact_distance",
        "//experiments/data/truth:ground_truth",
        "//experiments/data/truth:row_sample",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "matrix_reader",
    srcs = ["matrix_reader.cc"],
    hdrs = ["matrix_reader.h"],
    deps = [
        "//creg/base:file",
        "//creg/base:status_macros",
        "//experiments/data/formats:binary_layout",
        "//experiments/data/formats:binary_reader",
        "//experiments/data/formats:bit_rows",
        "//experiments/data/formats:column_choice",
        "//experiments/data/formats:errors",
        "//experiments/data/formats:file_format",
        "//experiments/data/formats:hdf5_reader",
        "//experiments/data/formats:matrix",
        "//experiments/data/formats:matrix_view",
        "//experiments/data/formats:npy_header",
        "//experiments/data/formats:text_reader",
        "//experiments/data/formats:unpacking",
        "//experiments/data/truth:row_sample",
        "//experiments/system:scratch_folder",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "npy_writer",
    srcs = ["npy_writer.cc"],
    hdrs = ["npy_writer.h"],
    deps = [
        "//creg/base:file",
        "//creg/base:status_macros",
        "//experiments/data/formats:npy_header",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "progress",
    hdrs = ["progress.h"],
)

cc_library(
    name = "scoring",
    srcs = ["scoring.cc"],
    hdrs = ["scoring.h"],
    deps = [
        ":dataset",
        "//creg/base:status_macros",
        "//experiments/data/truth:exact_distance",
        "//experiments/data/truth:mapped_vectors",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "test_files",
    testonly = True,
    srcs = ["test_files.cc"],
    hdrs = ["test_files.h"],
    deps = [
        ":dataset",
        ":matrix_reader",
        "//creg:options",
        "//creg/base:file",
        "//creg/base:random",
        "//creg/base:testing",
        "@creg_system//:absl",
        "@creg_system//:hdf5",
    ],
)

cc_test(
    name = "data_test",
    srcs = [
        "convert_test.cc",
        "dataset_test.cc",
        "lid_test.cc",
        "matrix_reader_test.cc",
        "scoring_test.cc",
    ],
    deps = [
        ":ann_benchmarks_export",
        ":convert",
        ":dataset",
        ":deg_file",
        ":inspect",
        ":lid",
        ":matrix_reader",
        ":npy_writer",
        ":scoring",
        ":test_files",
        "//creg/base:file",
        "//creg/base:testing",
        "//experiments/data/formats:hdf5_file",
        "//experiments/data/truth:mapped_vectors",
    ],
)

# Build with --config=fuzz.
cc_binary(
    name = "vector_file_fuzzer",
    srcs = ["vector_file_fuzzer.cc"],
    tags = ["manual"],
    deps = [
        ":deg_file",
        ":matrix_reader",
    ],
)
