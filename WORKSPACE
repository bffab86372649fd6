workspace(name = "creg")

load("//tools/bazel_support:dependencies.bzl", "creg_dependencies")

creg_dependencies()
