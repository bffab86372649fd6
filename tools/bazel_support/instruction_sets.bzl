"""The flags of --config=avx2 and --config=avx512, for single targets of a portable build."""

INSTRUCTION_SETS = {
    "avx2": ["-march=haswell", "-mtune=generic"],
    "avx512": ["-march=skylake-avx512", "-mtune=generic"],
}
