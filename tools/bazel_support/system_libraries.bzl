"""Turns the distribution's libraries into Bazel targets, through pkg-config."""

_LIBRARY = """
cc_library(
    name = "{name}",
    hdrs = glob({patterns}),
    includes = {includes},
    defines = {defines},
    linkopts = {linkopts},
    visibility = ["//visibility:public"],
)
"""

# A missing library fails only the targets that use it: //creg needs neither HDF5 nor JSON.
_MISSING = """
genrule(
    name = "{name}_missing",
    outs = ["{name}_missing.h"],
    cmd = "echo 'pkg-config cannot find {packages}: install its development package' >&2; exit 1",
)

cc_library(name = "{name}", hdrs = ["{name}_missing.h"], visibility = ["//visibility:public"])
"""

def _library(ctx, name, packages):
    found = ctx.execute(["pkg-config", "--cflags", "--libs"] + packages)
    if found.return_code != 0:
        return _MISSING.format(name = name, packages = " ".join(packages))
    includes, defines, linkopts = [], [], []
    for flag in found.stdout.strip().split(" "):
        if flag.startswith("-I"):
            folder = "{}_include_{}".format(name, len(includes))
            ctx.symlink(flag[2:], folder)
            includes.append(folder)
        elif flag.startswith("-D"):
            defines.append(flag[2:])
        elif flag.startswith(("-l", "-L", "-Wl,", "-pthread")):
            linkopts.append(flag)
    return _LIBRARY.format(
        name = name,
        patterns = [folder + "/**/*.h*" for folder in includes],
        includes = includes,
        defines = defines,
        linkopts = ["-Wl,--as-needed"] + linkopts,
    )

def _system_libraries_impl(ctx):
    if not ctx.which("pkg-config"):
        fail("creg finds its libraries with pkg-config, which is not installed")
    ctx.file("BUILD", "".join([_library(ctx, name, packages) for name, packages in ctx.attr.packages.items()]))

system_libraries = repository_rule(
    implementation = _system_libraries_impl,
    attrs = {"packages": attr.string_list_dict(doc = "Target name to pkg-config packages.")},
    environ = ["PKG_CONFIG_PATH"],
    local = True,
)
