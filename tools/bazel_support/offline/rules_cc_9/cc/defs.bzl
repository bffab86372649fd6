"""As much of the C++ rules as creg uses, for GCC and Clang on Linux. Bazel 9 has none built in.

Linking is static, and takes every object file: the linker drops the code that nothing calls.
"""

load("@compiler//:path.bzl", "COMPILER")

_Library = provider(
    doc = "What a library and its dependencies give to their users. Each field is a depset.",
    fields = ["headers", "flags", "objects", "linkopts"],
)

# These are the real rules' flags, so that the code runs as fast with either.
_FLAGS = ["-U_FORTIFY_SOURCE", "-fstack-protector", "-fno-omit-frame-pointer", "-fPIC"]
_FLAGS_OF_MODE = {
    "dbg": ["-g"],
    "fastbuild": [],
    "opt": ["-g0", "-O2", "-D_FORTIFY_SOURCE=1", "-DNDEBUG", "-ffunction-sections", "-fdata-sections"],
}

def _run_compiler(ctx, verb, arguments, inputs, output):
    ctx.actions.run(
        executable = COMPILER,
        arguments = arguments + ["-o", output.path],
        inputs = depset([ctx.file._compiler_version], transitive = [inputs]),
        outputs = [output],
        mnemonic = "Cpp" + verb,
        progress_message = "%s %s" % (verb, output.short_path),
        use_default_shell_env = True,
    )

def _flags_for_users(ctx):
    root = ctx.label.workspace_root or "."
    flags = ["-iquote" + root, "-iquote%s/%s" % (ctx.bin_dir.path, root)]
    flags += ["-isystem%s/%s/%s" % (root, ctx.label.package, folder) for folder in ctx.attr.includes]
    return flags + ["-D" + name for name in ctx.attr.defines]

def _compile(ctx):
    """Returns the target as a library, and its own object files."""
    deps = [dep[_Library] for dep in ctx.attr.deps if _Library in dep]
    own_headers = [file for file in ctx.files.srcs if file.extension != "cc"]
    own_headers += ctx.files.hdrs + ctx.files.textual_hdrs
    headers = depset(own_headers, transitive = [dep.headers for dep in deps])
    flags = depset(_flags_for_users(ctx), transitive = [dep.flags for dep in deps])
    arguments = _FLAGS + _FLAGS_OF_MODE[ctx.var["COMPILATION_MODE"]] + flags.to_list()
    arguments += ctx.fragments.cpp.copts + ctx.fragments.cpp.cxxopts + ctx.attr.copts

    objects = []
    for source in [file for file in ctx.files.srcs if file.extension == "cc"]:
        objects.append(ctx.actions.declare_file("_objs/%s/%s.o" % (ctx.label.name, source.basename)))
        own = ["-frandom-seed=" + source.short_path, "-c", source.path]
        _run_compiler(ctx, "Compile", arguments + own, depset([source], transitive = [headers]), objects[-1])

    # A library's options stay together, and come before those of its dependencies.
    linkopts = tuple([ctx.expand_location(option, ctx.attr.deps) for option in ctx.attr.linkopts])
    return _Library(
        headers = headers,
        flags = flags,
        objects = depset(objects, transitive = [dep.objects for dep in deps]),
        linkopts = depset([linkopts], transitive = [dep.linkopts for dep in deps], order = "topological"),
    ), depset(objects)

def _runfiles(ctx):
    below = [target[DefaultInfo].default_runfiles for target in ctx.attr.data + ctx.attr.deps]
    return ctx.runfiles(files = ctx.files.data).merge_all(below)

def _library_impl(ctx):
    library, objects = _compile(ctx)
    return [
        library,
        DefaultInfo(files = objects, runfiles = _runfiles(ctx)),
        OutputGroupInfo(compilation_outputs = objects),
    ]

def _binary_impl(ctx):
    library, _ = _compile(ctx)
    output = ctx.actions.declare_file(ctx.label.name)
    arguments = [file.path for file in library.objects.to_list()]
    arguments += ["-shared" if ctx.attr.linkshared else "-pie", "-Wl,--gc-sections,-z,relro,-z,now"]
    arguments += [option for options in library.linkopts.to_list() for option in options]
    arguments += ctx.fragments.cpp.linkopts + ["-lstdc++", "-lm"]
    scripts = [file for file in ctx.files.deps if file.extension == "lds"]
    _run_compiler(ctx, "Link", arguments, depset(scripts, transitive = [library.objects]), output)
    return [DefaultInfo(executable = output, runfiles = _runfiles(ctx))]

_ATTRIBUTES = {
    "_compiler_version": attr.label(default = "@compiler//:version.txt", allow_single_file = True),
    "alwayslink": attr.bool(),
    "linkshared": attr.bool(),
} | {
    name: attr.label_list(allow_files = True)
    for name in ["data", "deps", "hdrs", "srcs", "textual_hdrs"]
} | {
    name: attr.string_list()
    for name in ["copts", "defines", "includes", "linkopts"]
}

cc_library = rule(_library_impl, attrs = _ATTRIBUTES, fragments = ["cpp"])
cc_binary = rule(_binary_impl, attrs = _ATTRIBUTES, fragments = ["cpp"], executable = True)
cc_test = rule(_binary_impl, attrs = _ATTRIBUTES, fragments = ["cpp"], test = True)
