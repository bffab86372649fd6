"""A library whose sources are compiled as one, for code that is never timed.

Each of the driver's files spends most of its compile time on the same JSON templates. The price is
that the private names of a library's files must differ.
"""

def unity_library(name, srcs, hdrs, deps, other_srcs = []):
    """As cc_library. `other_srcs` are compiled by themselves, and optimised."""
    includes = ['#include "%s/%s"' % (native.package_name(), src) for src in srcs]
    native.genrule(
        name = name + "_unity",
        outs = [name + "_unity.cc"],
        cmd = "echo '%s' >$@" % "\n".join(includes),
    )
    native.cc_library(
        name = name,
        srcs = [name + "_unity.cc"] + other_srcs,
        hdrs = hdrs,
        textual_hdrs = srcs,
        deps = deps,
    )
