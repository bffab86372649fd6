filegroup(
    name = "configs",
    srcs = glob(["**/*.json"]),
    visibility = ["//:experiments"],
)
