load("@rules_cc//cc:defs.bzl", "cc_binary")

# The `creg` command with HDF5 inside it. HDF5's shared library would bring libcurl and all of its
# dependencies into the wheel.
cc_binary(
    name = "creg",
    linkopts = [
        "-l:libhdf5.a",
        "-lsz",
        "-lz",
        "-ldl",
    ],
    tags = ["manual"],
    deps = [
        "//baselines:all_algorithms",
        "//experiments:main",
    ],
)
