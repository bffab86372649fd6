"""The worker that runs Python libraries for the benchmark suite: docs/worker-protocol.md."""
