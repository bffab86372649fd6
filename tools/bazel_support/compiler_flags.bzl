"""Tells a program which flags it was compiled with."""

def _compiler_flags_impl(ctx):
    cpp = ctx.fragments.cpp
    flags = ["-c", ctx.var["COMPILATION_MODE"]] + cpp.copts + cpp.cxxopts
    ctx.actions.write(
        ctx.outputs.out,
        'inline constexpr char kCompilerFlags[] = R"flags({})flags";\n'.format(" ".join(flags)),
    )

compiler_flags = rule(
    implementation = _compiler_flags_impl,
    attrs = {"out": attr.output(doc = "A header that defines kCompilerFlags.")},
    fragments = ["cpp"],
)
