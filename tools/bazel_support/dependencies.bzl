"""Everything a workspace needs to build creg, with no download."""

load(":offline_rules.bzl", "offline_rules")
load(":system_libraries.bzl", "system_libraries")

def creg_dependencies():
    """Call from WORKSPACE. Defines @creg_system and the rule sets that Bazel 4 would fetch."""
    offline_rules()
    system_libraries(
        name = "creg_system",
        packages = {
            "absl": [
                "absl_flat_hash_map",
                "absl_flat_hash_set",
                "absl_status",
                "absl_statusor",
                "absl_str_format",
                "absl_strings",
            ],
            "benchmark": ["benchmark"],
            "gtest": ["gmock", "gtest_main"],
            "hdf5": ["hdf5"],
            "highway": ["libhwy"],
            "json": ["nlohmann_json"],
            "xxhash": ["libxxhash"],
            "zlib": ["zlib"],
        },
    )
