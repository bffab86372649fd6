"""A library whose sources are compiled as one, which nearly halves the time of a first build.

A single file spends most of its compile time on the headers and templates that its neighbours use
too. The price is that the private names of a library's files must differ.
"""

load("@rules_cc//cc:defs.bzl", "cc_library")

# An older glibc warns if it is asked to fortify such code.
UNOPTIMISED = ["-O0", "-U_FORTIFY_SOURCE"]

def unity_library(name, srcs, optimised = True, **kwargs):
    """As cc_library. Code that is never timed compiles several times faster if not `optimised`."""
    sources = [src for src in srcs if not src.endswith(".h")]
    native.genrule(
        name = name + "_unity",
        srcs = sources,
        outs = [name + "_unity.cc"],
        # In another project, the paths begin with the folder of our repository.
        cmd = """printf '#include "%s"\\n' $(SRCS) | sed 's|"external/[^/]*/|"|' >$@""",
    )
    cc_library(
        name = name,
        srcs = [name + "_unity.cc"] + [src for src in srcs if src not in sources],
        textual_hdrs = sources,
        # GCC takes an included source for a header, in which an unnamed namespace is suspect.
        copts = ["-Wno-unknown-warning-option", "-Wno-subobject-linkage"] + ([] if optimised else UNOPTIMISED),
        **kwargs
    )
