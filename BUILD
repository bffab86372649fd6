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
