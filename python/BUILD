load("@rules_cc//cc:defs.bzl", "cc_binary")

cc_binary(
    name = "_native.so",
    srcs = [
        "changes.h",
        "gil.h",
        "handle.h",
        "native.cc",
        "queries.h",
    ],
    copts = [
        "-fvisibility=hidden",
        "-O1",  # All the work is the library's.
    ],
    linkopts = ["-Wl,--version-script=$(location exports.lds)"],
    linkshared = True,
    deps = [
        "exports.lds",
        "//creg",
        "@creg_python//:headers",
    ],
)

PACKAGE = glob([
    "creg/*.py",
    "creg/*.pyi",
    "creg/py.typed",
])

# With bazel-bin/python/site on Python's path, `import creg` works.
genrule(
    name = "site",
    srcs = PACKAGE + [":_native.so"],
    outs = ["site/" + path for path in PACKAGE] + ["site/creg/_native.so"],
    cmd = "cp $(SRCS) $(RULEDIR)/site/creg",
)
