load("@rules_cc//cc:defs.bzl", "cc_library")

package(default_visibility = ["//:experiments"])

# //experiments/commands compiles these with its own, since they instantiate the same templates.
filegroup(
    name = "sources",
    srcs = glob(["*.cc"]),
)

cc_library(
    name = "studies",
    hdrs = glob(["*.h"]),
    deps = [
        "//experiments/config",
        "//experiments/data",
        "//experiments/harness",
        "//experiments/system",
    ],
)
