"""Turns the distribution's libraries into Bazel targets, through pkg-config."""

# Each target, and the pkg-config packages behind it.
_PACKAGES = {
    "absl": [
        "absl_flat_hash_map",
        "absl_flat_hash_set",
        "absl_status",
        "absl_statusor",
        "absl_str_format",
        "absl_strings",
    ],
    "benchmark": ["benchmark"],
    "gtest": ["gmock", "gtest_main"],
    "hdf5": ["hdf5"],
    "highway": ["libhwy"],
    "json": ["nlohmann_json"],
    "xxhash": ["libxxhash"],
    "zlib": ["zlib"],
}

_LOAD = 'load("@rules_cc//cc:defs.bzl", "cc_library")\n'

_LIBRARY = """
cc_library(
    name = "{name}",
    hdrs = glob({patterns}, allow_empty = True),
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

def _searched_folders(ctx):
    """The compiler finds the headers in these by itself, so Bazel need not list them all."""
    compiler = ctx.os.environ.get("CC") or "gcc"
    lines = ctx.execute([compiler, "-E", "-v", "-xc++", "/dev/null"]).stderr.splitlines()
    folders = [ctx.path(line.strip()) for line in lines if line.startswith(" /") and " -" not in line]
    return [folder.realpath for folder in folders if folder.exists]

def _library(ctx, name, packages, searched):
    found = ctx.execute(["pkg-config", "--cflags", "--libs"] + packages)
    if found.return_code != 0:
        return _MISSING.format(name = name, packages = " ".join(packages))
    includes, defines, linkopts = [], [], []
    for flag in found.stdout.strip().split(" "):
        if flag.startswith("-I"):
            if not ctx.path(flag[2:]).exists or ctx.path(flag[2:]).realpath in searched:
                continue
            folder = "{}_include_{}".format(name, len(includes))
            ctx.symlink(flag[2:], folder)
            includes.append(folder)
        elif flag.startswith("-D"):
            defines.append(flag[2:])
        elif flag.startswith(("-l", "-L", "-Wl,", "-pthread")):
            linkopts.append(flag)
    return _LIBRARY.format(
        name = name,
        patterns = [folder + pattern for folder in includes for pattern in ["/**/*.h*", "/**/*.inc"]],
        includes = includes,
        defines = defines,
        linkopts = ["-Wl,--as-needed"] + linkopts,
    )

def _system_libraries_impl(ctx):
    if not ctx.which("pkg-config"):
        fail("creg finds its libraries with pkg-config, which is not installed")
    searched = _searched_folders(ctx)
    libraries = [_library(ctx, name, packages, searched) for name, packages in _PACKAGES.items()]
    ctx.file("BUILD", _LOAD + "".join(libraries))

system_libraries = repository_rule(
    implementation = _system_libraries_impl,
    environ = ["CC", "CREG_LIBRARIES_CHANGED", "PATH", "PKG_CONFIG_LIBDIR", "PKG_CONFIG_PATH"],
    local = True,
)
