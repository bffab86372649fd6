# Builds and tries the wheels of a tag, and keeps them as an artifact. It publishes nothing.
# Untried on GitHub: actionlint passes it, and its commands have been run on Debian 12.
name: release
on:
  push:
    tags: ["v*"]
  workflow_dispatch:
permissions:
  contents: read

jobs:
  wheels:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - uses: mamba-org/setup-micromamba@v2
      - name: Build the wheels
        run: tools/build_wheels dist
      - name: Try each in a fresh environment
        env:
          CREG_INSTALL: 0
        run: CREG_WHEELS="$PWD/dist" tools/check_install -k manylinux
      - uses: actions/upload-artifact@v6
        with:
          name: wheels
          path: dist/*.whl
          if-no-files-found: error
