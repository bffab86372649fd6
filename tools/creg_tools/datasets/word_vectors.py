"""Recipe `word-vectors`: fastText skip-gram vectors of a dictionary's words."""

import gzip
import os
import re
import shutil
import subprocess
import time
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from creg_tools.datasets import debian, layout
from creg_tools.datasets.errors import DatasetError
from creg_tools.datasets.job import Job
from creg_tools.datasets.progress import Progress


def corpus(text: bytes) -> bytes:
    """Lower-case words of ASCII letters, all on one line."""
    return re.sub(rb"[^a-z]+", b" ", text.lower()).strip() + b"\n"


def read_vectors(path: Path) -> NDArray[np.float32]:
    """Reads word2vec text: a header line, then a word and its numbers on each line."""
    with path.open(encoding="utf-8") as lines:
        dimension = int(next(lines).split()[1])
        columns = range(1, dimension + 1)
        return np.loadtxt(lines, np.float32, comments=None, usecols=columns, ndmin=2)


def _fasttext(work: Path) -> tuple[str, dict[str, str]]:
    """The program, and the environment that it runs in."""
    if installed := shutil.which("fasttext"):
        return installed, dict(os.environ)
    try:
        program = debian.unpack("fasttext", work) / "usr/bin/fasttext"
        libraries = debian.unpack("libfasttext0", work).rglob("libfasttext.so*")
    except DatasetError as error:
        raise DatasetError(f"install the Debian package fasttext ({error})") from error
    folders = sorted({str(library.parent) for library in libraries})
    return str(program), {**os.environ, "LD_LIBRARY_PATH": os.pathsep.join(folders)}


def _bytes_read(pid: int) -> int:
    try:
        return int(Path(f"/proc/{pid}/io").read_text().split()[1])
    except OSError:
        return 0


def _train(job: Job) -> Path:
    program, environment = _fasttext(job.work)
    command = [program, "skipgram", "-input", "corpus.txt", "-output", "words"]
    # Threads race on the weights, so only one gives the same vectors twice.
    options: dict[str, Any] = {"dim": job.description.dimension, "thread": 1, "epoch": 5}
    options |= job.parameter("fasttext")
    for key, value in options.items():
        command += [f"-{key}", str(value)]
    # On one thread fastText reports nothing, but it reads the text once for the vocabulary and
    # once per epoch.
    total = (job.work / "corpus.txt").stat().st_size * (1 + options["epoch"])
    log = job.work / "fasttext.log"
    with (
        log.open("wb") as errors,
        Progress("Training word vectors", total, "") as progress,
        subprocess.Popen(command, cwd=job.work, env=environment, stderr=errors) as process,
    ):
        try:
            while process.poll() is None:
                progress.update(min(_bytes_read(process.pid), total))
                time.sleep(0.2)
        except BaseException:
            process.kill()
            raise
        if process.returncode != 0:
            last_line = "".join(log.read_text(errors="replace").strip().splitlines()[-1:])
            raise DatasetError(f"fasttext ended with status {process.returncode}: {last_line}")
        progress.update(total)
    return job.work / "words.vec"


def make(job: Job) -> None:
    vectors = job.work / "trained.vec"
    if not vectors.exists():
        dictionary = debian.locate(job.parameter("package"), job.parameter("text"), job.work)
        (job.work / "corpus.txt").write_bytes(corpus(gzip.decompress(dictionary.read_bytes())))
        _train(job).rename(vectors)
    layout.write_split(job, read_vectors(vectors))
