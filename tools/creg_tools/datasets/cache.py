"""Puts datasets into the cache: one maker at a time, and whole files only."""

import contextlib
import fcntl
import hashlib
import json
import os
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path

from creg_tools.datasets import (
    attention,
    catalog,
    fashion_mnist,
    fvecs_archive,
    gaussian_clusters,
    gloss_embeddings,
    model_tensor,
    packaged_array,
    photo_sift,
    published_hdf5,
    word_questions,
    word_vectors,
)
from creg_tools.datasets.catalog import Description
from creg_tools.datasets.checksum import sha256_of
from creg_tools.datasets.errors import InputError
from creg_tools.datasets.job import Job
from creg_tools.datasets.progress import note

LOCAL_RECIPES: dict[str, Callable[[Job], None]] = {
    "attention": attention.make,
    "gaussian-clusters": gaussian_clusters.make,
    "gloss-embeddings": gloss_embeddings.make,
    "idx-images": fashion_mnist.make,
    "model-tensor": model_tensor.make,
    "packaged-array": packaged_array.make,
    "sift-descriptors": photo_sift.make,
    "word-questions": word_questions.make,
    "word-vectors": word_vectors.make,
}
DOWNLOADS: dict[str, Callable[[Job], None]] = {
    "fvecs-archive": fvecs_archive.make,
    "hdf5-download": published_hdf5.make,
}


def folder() -> Path:
    default = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "creg"
    return Path(os.environ.get("CREG_CACHE") or default).absolute() / "datasets"


def path_of(name: str) -> Path:
    return folder() / f"{name}.hdf5"


@contextlib.contextmanager
def _locked(name: str) -> Iterator[None]:
    folder().mkdir(parents=True, exist_ok=True)
    with open(folder() / f".{name}.lock", "a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            note(f"Waiting for another run that is making {name}")
            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def _digest_file(target: Path) -> Path:
    return target.with_name(f"{target.name}.sha256")


def _digest(path: Path) -> bytes:
    return sha256_of(path).encode()


def _is_sound(target: Path) -> bool:
    """A file that a user has put into the cache has no digest, and is taken as it is."""
    if not target.is_file() or not _digest_file(target).is_file():
        return target.is_file()
    if _digest(target) != _digest_file(target).read_bytes():
        return False
    with contextlib.suppress(OSError):  # A run checks again only if the file is the newer one.
        _digest_file(target).touch()
    return True


def get(
    description: Description,
    *,
    local_file: Path | None = None,
    url: str | None = None,
    force: bool = False,
    descriptions: Path = catalog.FOLDER,
) -> Path:
    """Returns the dataset's file, making it first if it is missing or damaged, or if forced."""

    def get_other(other_name: str) -> tuple[Description, Path]:
        other = catalog.load(descriptions, other_name)
        return other, get(other, descriptions=descriptions)

    name, kind = description.name, str(description.recipe["type"])
    make = LOCAL_RECIPES.get(kind) or DOWNLOADS.get(kind)
    if make is None:
        raise InputError(f"{name}.json: unknown recipe type {kind!r}")
    has_source = local_file is not None or url is not None
    if has_source and kind in LOCAL_RECIPES:
        raise InputError(f"{name} is made on this machine: --from and --url are for downloads")
    target = path_of(name)
    if not force and _is_sound(target):
        if has_source:
            note(f"{name} is in the cache already; --force replaces it")
        return target
    with _locked(name):
        if not force and _is_sound(target):
            return target
        if not force and target.is_file():
            note(f"{target} has changed since it was made. It is set aside as {name}.damaged.")
            target.replace(target.with_name(f"{name}.damaged"))
        _digest_file(target).unlink(missing_ok=True)
        # Named for the recipe, so that work done under other parameters is never resumed.
        recipe = json.dumps([description.dimension, description.recipe], sort_keys=True)
        partial = folder() / f"{name}.partial"
        work = partial / hashlib.sha256(recipe.encode()).hexdigest()[:12]
        if force and partial.exists():
            shutil.rmtree(partial)
        work.mkdir(parents=True, exist_ok=True)
        note(f"Getting {name}: {description.title}")
        job = Job(description, work, folder() / f"{name}.refused", local_file, url, get_other)
        try:
            make(job)
            with job.output.open("rb") as file:
                os.fsync(file.fileno())
            digest = _digest(job.output)
            job.output.replace(target)
            job.output.write_bytes(digest)
            job.output.replace(_digest_file(target))
        finally:
            job.output.unlink(missing_ok=True)
            if not any(work.iterdir()):
                work.rmdir()
                with contextlib.suppress(OSError):
                    partial.rmdir()
        shutil.rmtree(partial, ignore_errors=True)
    return target
