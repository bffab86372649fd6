"""Everything a workspace needs to build creg, with no download."""

load(":offline_rules.bzl", "offline_rules")
load(":system_libraries.bzl", "system_libraries")

def creg_dependencies():
    """Call from WORKSPACE. Defines @creg_system and the rule sets that Bazel 4 would fetch."""
    offline_rules()
    system_libraries(name = "creg_system")
