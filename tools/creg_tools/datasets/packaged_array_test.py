import hashlib
import zipfile

import h5py
import numpy as np
import pytest

VECTORS = np.arange(52, dtype=np.float32).reshape(13, 4)


@pytest.fixture
def recipe(tmp_path, monkeypatch):
    """For a wheel that pip finds in a folder."""
    wheel = tmp_path / "tiny_array-1.0-py3-none-any.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        with archive.open("tiny/array.npy", "w") as member:
            np.save(member, np.asfortranarray(VECTORS))
        about = "Metadata-Version: 2.1\nName: tiny-array\nVersion: 1.0\n"
        archive.writestr("tiny_array-1.0.dist-info/METADATA", about)
        archive.writestr("tiny_array-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\n")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    return {
        "type": "packaged-array",
        "requirement": "tiny-array==1.0",
        "sha256": hashlib.sha256(wheel.read_bytes()).hexdigest(),
        "member": "tiny/array.npy",
        "seed": 1,
    }


def test_rows_stay_rows_though_the_array_is_in_fortran_order(suite, recipe):
    suite.describe(recipe)
    assert suite.get().code == 0
    with h5py.File(suite.file) as file:
        assert sorted(file["train"][:].tolist() + file["test"][:].tolist()) == VECTORS.tolist()


def test_another_wheel_is_refused(suite, recipe):
    suite.describe(recipe | {"sha256": "0" * 64})
    outcome = suite.get()
    assert outcome.code == 1 and "SHA-256 is" in outcome.err and not suite.file.exists()
