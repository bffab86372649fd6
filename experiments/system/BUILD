package(default_visibility = ["//:experiments"])

cc_library(
    name = "installation",
    srcs = ["installation.cc"],
    hdrs = ["installation.h"],
    deps = ["//baselines/worker:hardware"],
)

cc_library(
    name = "locations",
    srcs = ["locations.cc"],
    hdrs = ["locations.h"],
    deps = [
        ":installation",
        "//creg/base:checksum",
    ],
)

cc_library(
    name = "process",
    srcs = ["process.cc"],
    hdrs = ["process.h"],
    deps = ["//creg/base:file"],
)

cc_library(
    name = "progress_bar",
    srcs = ["progress_bar.cc"],
    hdrs = ["progress_bar.h"],
    deps = [
        "//creg/base:stopwatch",
        "@creg_system//:absl",
    ],
)

cc_library(
    name = "scratch_folder",
    srcs = ["scratch_folder.cc"],
    hdrs = ["scratch_folder.h"],
    deps = [
        ":file_lock",
        ":locations",
    ],
)

cc_library(
    name = "spelling",
    srcs = ["spelling.cc"],
    hdrs = ["spelling.h"],
    deps = ["@creg_system//:absl"],
)

cc_library(
    name = "file_checksum",
    hdrs = ["file_checksum.h"],
    deps = [
        "//creg/base:checksum",
        "//creg/base:file",
        "//creg/base:status_macros",
    ],
)

cc_library(
    name = "file_lock",
    srcs = ["file_lock.cc"],
    hdrs = ["file_lock.h"],
    deps = ["//creg/base:file"],
)

cc_library(
    name = "cpu_watch",
    srcs = ["cpu_watch.cc"],
    hdrs = ["cpu_watch.h"],
    deps = ["//creg/base:stopwatch"],
)

cc_library(
    name = "machine",
    srcs = ["machine.cc"],
    hdrs = ["machine.h"],
    deps = [
        "//creg/base:checksum",
        "@creg_system//:absl",
    ],
)
