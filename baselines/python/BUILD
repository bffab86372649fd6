filegroup(
    name = "sources",
    srcs = glob(["**/*.py"]),
    visibility = ["//:experiments"],
)
