"""The machine that Bazel runs on."""

load("@host_platform//:cpu.bzl", "CPU")

HOST_CONSTRAINTS = ["@platforms//cpu:" + CPU, "@platforms//os:linux"]
