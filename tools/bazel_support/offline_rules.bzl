"""Local stand-ins for the three repositories that Bazel 4 otherwise downloads at start-up."""

_CC_RULES = ["cc_binary", "cc_import", "cc_library", "cc_test", "cc_toolchain", "cc_toolchain_suite"]
_JAVA_RULES = ["java_binary", "java_import", "java_library", "java_runtime", "java_toolchain"]

def _forwarding_macros(rules):
    return "\n".join(["def {0}(**kwargs):\n    native.{0}(**kwargs)\n".format(rule) for rule in rules])

def _generated_repository_impl(ctx):
    for path, content in ctx.attr.files.items():
        ctx.file(path, content, executable = False)

_generated_repository = repository_rule(
    implementation = _generated_repository_impl,
    attrs = {"files": attr.string_dict()},
)

def _define(name, files):
    if not native.existing_rule(name):
        _generated_repository(name = name, files = files)

def offline_rules():
    """Defines each stand-in unless the workspace already has the real one."""
    _define("rules_cc", {"cc/BUILD": "", "cc/defs.bzl": _forwarding_macros(_CC_RULES)})
    _define("rules_java", {"java/BUILD": "", "java/defs.bzl": _forwarding_macros(_JAVA_RULES)})
    _define("remote_coverage_tools", {"BUILD": "\n".join([
        "filegroup(name = '{}', visibility = ['//visibility:public'])".format(name)
        for name in ["coverage_report_generator", "lcov_merger"]
    ])})
