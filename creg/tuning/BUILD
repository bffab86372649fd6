package(default_visibility = ["//:library"])

cc_library(
    name = "tuning",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    deps = [
        "//creg/base:checksum",
        "//creg/graph",
    ],
)
