"""Builds another commit's worker, outside the checkout, and keeps it in the cache."""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from creg_tools.gate.checks import GateError
from creg_tools.report.json_input import InputError, printable
from creg_tools.report.output_files import write_atomically


@dataclass(frozen=True)
class Checkout:
    root: Path
    hardware: str  # Bazel's config.
    cache: Path

    def _git(self, *words: str) -> "subprocess.CompletedProcess[bytes]":
        return subprocess.run(["git", "-C", str(self.root), *words], capture_output=True)

    def resolve(self, ref: str) -> str:
        if self.hardware == "wheel" or not (self.root / ".git").exists():
            raise InputError("--against needs a git checkout of creg; run its tools/creg")
        found = self._git("rev-parse", "--verify", "--end-of-options", f"{ref}^{{commit}}")
        if found.returncode != 0:
            raise InputError(printable(f'--against: {self.root} has no commit "{ref}"'))
        commit = found.stdout.decode().strip()
        if self._git("cat-file", "-e", f"{commit}:baselines/worker/BUILD").returncode != 0:
            raise InputError(printable(f'--against: "{ref}" has no worker to race'))
        return commit

    def worker_of(self, commit: str) -> Path:
        own_flags = self.root / "user.bazelrc"
        flags = own_flags.read_bytes() if own_flags.exists() else b""
        compiler = subprocess.run([os.environ.get("CC", "gcc"), "--version"], capture_output=True)
        toolchain = hashlib.sha256(compiler.stdout + flags).hexdigest()[:8]
        worker = self.cache / "workers" / f"{commit}-{self.hardware}-{toolchain}"
        if not os.access(worker, os.X_OK):
            print(f"Building {commit[:12]}, once; that takes some minutes", file=sys.stderr)
            worker.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(worker, self._build(commit, flags))
            worker.chmod(0o755)
        return worker

    def _build(self, commit: str, own_flags: bytes) -> bytes:
        with tempfile.TemporaryDirectory(prefix="creg-other-") as scratch:
            source = Path(scratch, "source")
            if self._git("archive", f"--output={source}.tar", commit).returncode != 0:
                raise GateError(f"git cannot export {commit}")
            shutil.unpack_archive(f"{source}.tar", source)
            # CI asks for that config, which older commits lack.
            (source / "user.bazelrc").write_bytes(b"build:strict --copt=-Werror\n" + own_flags)
            # --batch leaves no server behind. Commits share the objects that they have in common.
            command = [str(self.root / "tools/run_bazel"), "--batch"]
            command += [f"--output_base={scratch}/output", "build"]
            command += [f"--config={self.hardware}", f"--disk_cache={self.cache}/workers/objects"]
            command += ["--show_progress_rate_limit=15", "//baselines/worker:creg_worker"]
            if subprocess.run(command, cwd=source, stdout=sys.stderr).returncode != 0:
                raise GateError(f"{commit} does not build")
            return (source / "bazel-bin/baselines/worker/creg_worker").read_bytes()
