"""The headers of Python and pybind11, as the target :headers."""

_BUILD = """
load("@rules_cc//cc:defs.bzl", "cc_library")

cc_library(
    name = "headers",
    hdrs = glob(["*/**/*.h"]),
    includes = {},
    visibility = ["//visibility:public"],
)
"""

def _folders(ctx):
    # pip's build names both. A checkout uses the python3 on the path, and the system's pybind11.
    if "CREG_PYTHON_INCLUDES" in ctx.os.environ:
        return ctx.os.environ["CREG_PYTHON_INCLUDES"].split(":")
    found = ctx.execute(["python3", "-c", "import sysconfig; print(sysconfig.get_path('include'))"])
    if found.return_code != 0:
        fail("cannot ask python3 for its headers: " + found.stderr)
    return [found.stdout.strip()]

def _python_headers_impl(ctx):
    includes = []
    for folder in _folders(ctx):
        includes.append("include_{}".format(len(includes)))
        ctx.symlink(folder, includes[-1])
    ctx.file("BUILD", _BUILD.format(includes))

python_headers = repository_rule(
    implementation = _python_headers_impl,
    environ = ["CREG_PYTHON_INCLUDES", "PATH"],
    local = True,
)
