exports_files(["LICENSE"])

# Dependencies point one way: experiments -> baselines -> creg.
package_group(
    name = "project",
    includes = [":suite"],
    packages = [
        "//creg/...",
        "//python/...",
    ],
)

# The library's parts are its own, apart from the few that the re-implemented baselines share.
package_group(
    name = "library",
    packages = ["//creg/..."],
)

package_group(
    name = "library_and_baselines",
    includes = [":library"],
    packages = ["//baselines/..."],
)

package_group(
    name = "suite",
    includes = [":experiments"],
    packages = ["//baselines/..."],
)

package_group(
    name = "experiments",
    packages = [
        "//experiments/...",
        "//python/wheel",
    ],
)
