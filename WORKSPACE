workspace(name = "creg")

load("//tools/bazel_support:dependencies.bzl", "creg_dependencies")
load("//tools/bazel_support:python_headers.bzl", "python_headers")

creg_dependencies()

python_headers(name = "creg_python")
