"""Finds out which of the two supported processors Bazel runs on."""

def _host_impl(ctx):
    ctx.file("BUILD")
    ctx.file("cpu.bzl", "CPU = %r\n" % ("aarch64" if ctx.os.arch == "aarch64" else "x86_64"))

host = repository_rule(implementation = _host_impl)
