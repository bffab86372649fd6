"""Finds the compiler as the real rules do: it is $CC, or else gcc."""

def _compiler_impl(ctx):
    name = ctx.getenv("CC") or "gcc"
    path = name if name.startswith("/") else ctx.which(name)
    if not path:
        fail("cannot find the compiler %s; install it, or set CC" % name)
    ctx.file("path.bzl", "COMPILER = %r\n" % str(path))

    # Every action reads this file, so a new compiler at the old path compiles everything again.
    ctx.file("version.txt", ctx.execute([path, "--version"]).stdout)
    ctx.file("BUILD", 'exports_files(["version.txt"])\n')

compiler = repository_rule(implementation = _compiler_impl, environ = ["CC", "PATH"], local = True)
