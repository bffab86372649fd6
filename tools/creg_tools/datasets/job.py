"""What a recipe is given."""

import dataclasses
from collections.abc import Callable
from pathlib import Path
from typing import Any

from creg_tools.datasets.catalog import Description
from creg_tools.datasets.errors import InputError


@dataclasses.dataclass(frozen=True)
class Job:
    description: Description
    # Outlives an interrupted run, so that the next can resume; removed on success.
    work: Path
    # Where a whole download that fails its checks is left for the user to look at.
    refused: Path
    local_file: Path | None = None
    url: str | None = None
    # Gives the description and the file of a dataset by its name, and makes it if it is missing.
    getter: Callable[[str], tuple[Description, Path]] | None = None

    @property
    def output(self) -> Path:
        """Where the recipe leaves the HDF5 file."""
        return self.work / "dataset.hdf5"

    def other_dataset(self, name: str) -> tuple[Description, Path]:
        if self.getter is None or name == self.description.name:
            raise InputError(f"{self.description.name}.json: cannot be made from {name!r}")
        return self.getter(name)

    def parameter(self, key: str) -> Any:
        if key not in self.description.recipe:
            raise InputError(f"{self.description.name}.json: the recipe lacks '{key}'")
        return self.description.recipe[key]
