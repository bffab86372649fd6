# Untried on GitHub: only its commands have been run, on a Debian 12 machine. See docs/gate.md.
name: gate
on: pull_request
permissions:
  contents: read
concurrency:
  group: gate-${{ github.ref }}
  cancel-in-progress: true

jobs:
  gate:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 60
    steps:
      - name: Install git, without which the checkout has no history
        run: |
          apt-get update -qq
          apt-get install -y -qq --no-install-recommends git ca-certificates
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
      - name: Recall and counts against the references
        run: tools/creg regress --markdown out/gate/counts.md --junit out/gate/counts.xml
      - name: QPS and build time against the base branch
        if: ${{ !cancelled() }}
        env:
          BASE: ${{ github.event.pull_request.base.sha }}
        run: tools/creg regress --against "$BASE" --markdown out/gate/speed.md --junit out/gate/speed.xml
      - name: Summarise
        if: ${{ !cancelled() }}
        run: cat out/gate/*.md >>"$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v6
        if: ${{ !cancelled() }}
        with:
          name: gate
          path: out/gate
