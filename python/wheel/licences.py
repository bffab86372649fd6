"""Finds the licences of the libraries whose code ends up in a wheel."""

import json
import os
from importlib import metadata
from pathlib import Path

_DEBIAN = ["absl", "aec", "hdf5", "hnswlib", "hwy", "xxhash"]
_CONDA = ["libabseil*", "libaec", "hdf5", "libhwy", "nlohmann_json", "xxhash"]


def _of_debian() -> dict[str, Path]:
    names = [f"lib{name}" for name in _DEBIAN] + ["nlohmann-json3", "zlib1g"]
    return {name: Path(f"/usr/share/doc/{name}-dev/copyright") for name in names}


def _of_conda(prefix: Path) -> dict[str, Path]:
    found = {
        "hnswlib": prefix / "share/licenses/hnswlib.txt",
        "libstdcxx": prefix / "share/licenses/libstdc++/RUNTIME.LIBRARY.EXCEPTION",
    }
    for pattern in _CONDA:
        for record in prefix.glob(f"conda-meta/{pattern}-[0-9]*.json"):
            package = json.loads(record.read_text(encoding="utf-8"))
            for file in Path(package["extracted_package_dir"]).glob("info/licenses/**/*"):
                found[f"{package['name']}-{file.stem}"] = file
    return found


def licences() -> dict[str, Path]:
    """Each library's name, and the file that holds its licence."""
    prefix = Path(os.environ.get("CC", "/usr/bin/gcc")).parent.parent
    found = _of_conda(prefix) if (prefix / "conda-meta").is_dir() else _of_debian()
    for file in metadata.files("pybind11") or []:
        if file.name == "LICENSE":
            found["pybind11"] = Path(file.locate())
    return {name: file for name, file in found.items() if file.is_file()}
