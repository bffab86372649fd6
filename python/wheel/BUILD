# The `creg` command with HDF5 inside it. HDF5's shared library would bring libcurl and all of its
# dependencies into the wheel.
cc_binary(
    name = "creg",
    linkopts = [
        "-l:libhdf5.a",
        "-l:libsz.a",
        "-l:libaec.a",
        "-lz",
    ],
    tags = ["manual"],
    deps = ["//experiments:main"],
)
