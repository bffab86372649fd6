package(default_visibility = ["//experiments/data:__subpackages__"])

cc_library(
    name = "binary_layout",
    srcs = ["binary_layout.cc"],
    hdrs = ["binary_layout.h"],
    deps = [
        ":errors",
        ":matrix",
        "//creg/base:file",
        "//creg/base:status_macros",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "binary_reader",
    srcs = ["binary_reader.cc"],
    hdrs = ["binary_reader.h"],
    deps = [
        ":binary_layout",
        ":errors",
        ":matrix",
        "//creg/base:file",
        "//creg/base:status_macros",
    ],
)

cc_library(
    name = "element_type",
    srcs = ["element_type.cc"],
    hdrs = ["element_type.h"],
)

cc_library(
    name = "errors",
    hdrs = ["errors.h"],
    deps = ["@creg_system//:absl"],
)

cc_library(
    name = "file_format",
    srcs = ["file_format.cc"],
    hdrs = ["file_format.h"],
    deps = [
        ":errors",
        ":matrix",
        "//creg/base:file",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "hdf5_file",
    srcs = ["hdf5_file.cc"],
    hdrs = ["hdf5_file.h"],
    deps = [
        ":element_type",
        ":errors",
        "//creg:options",
        "@creg_system//:absl",
        "@creg_system//:hdf5",
    ],
)

cc_library(
    name = "hdf5_reader",
    srcs = ["hdf5_reader.cc"],
    hdrs = ["hdf5_reader.h"],
    deps = [
        ":errors",
        ":hdf5_file",
        ":matrix",
        "//creg:options",
        "//creg/base:status_macros",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "hdf5_writer",
    srcs = ["hdf5_writer.cc"],
    hdrs = ["hdf5_writer.h"],
    deps = [
        ":element_type",
        ":hdf5_file",
        "//creg/base:file",
        "//creg/base:status_macros",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "matrix",
    srcs = ["matrix.cc"],
    hdrs = ["matrix.h"],
    deps = [
        ":element_type",
        ":errors",
        "//creg:options",
        "//creg/base:status_macros",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "npy_header",
    srcs = ["npy_header.cc"],
    hdrs = ["npy_header.h"],
    deps = [
        ":binary_layout",
        ":errors",
        "//creg/base:file",
        "//creg/base:status_macros",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "row_encoder",
    srcs = ["row_encoder.cc"],
    hdrs = ["row_encoder.h"],
    deps = [
        ":element_type",
        ":errors",
        ":file_format",
        ":matrix",
        ":npy_header",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "bit_rows",
    srcs = ["bit_rows.cc"],
    hdrs = ["bit_rows.h"],
    deps = [":matrix"],
)

cc_library(
    name = "column_choice",
    srcs = ["column_choice.cc"],
    hdrs = ["column_choice.h"],
    deps = [
        ":errors",
        ":matrix",
    ],
)

cc_library(
    name = "matrix_view",
    srcs = ["matrix_view.cc"],
    hdrs = ["matrix_view.h"],
    deps = [":matrix"],
)

cc_library(
    name = "text_reader",
    srcs = [
        "number_list.cc",
        "number_list.h",
        "text_columns.cc",
        "text_columns.h",
        "text_fields.cc",
        "text_fields.h",
        "text_layout.cc",
        "text_layout.h",
        "text_lines.cc",
        "text_lines.h",
        "text_reader.cc",
        "text_sample.cc",
        "text_sample.h",
    ],
    hdrs = ["text_reader.h"],
    deps = [
        ":column_choice",
        ":errors",
        ":matrix",
        "//creg/base:file",
        "//creg/base:status_macros",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "unpacking",
    srcs = ["unpacking.cc"],
    hdrs = ["unpacking.h"],
    deps = [
        ":errors",
        ":file_format",
        ":matrix",
        "//experiments/system:locations",
        "//experiments/system:process",
        "@creg_system//:zlib",
    ],
)

cc_test(
    name = "formats_test",
    srcs = ["text_reader_test.cc"],
    deps = [
        "//creg/base:testing",
        "//experiments/data:test_files",
    ],
)
