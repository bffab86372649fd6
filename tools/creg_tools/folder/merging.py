"""`creg report A B`: one results file from several."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from creg_tools.folder import document as documents
from creg_tools.folder.document import Json, cell_of, cpu_of, curve_of, measurements, unused_name
from creg_tools.folder.linking import link

_MACHINE_FACTS = ("cpu", "cpu_family", "cpu_model", "instruction_set")


class _Merger:
    def __init__(self, first: Json) -> None:
        self.document = first
        self.messages: list[str] = []
        # By the identity of a run: all that it and its file say of its machine.
        self._machines: dict[int, tuple[Any, ...]] = {}
        self._note_machines(first)

    def _note_machines(self, document: Json) -> None:
        provenance = document.get("provenance") or {}
        for study in document["studies"]:
            for run in measurements(study):
                facts = (provenance.get(key) for key in _MACHINE_FACTS)
                self._machines[id(run)] = (*cpu_of(run), run.get("host"), *facts)

    def _same_machine(self, first: Json, second: Json) -> bool:
        pairs = zip(self._machines[id(first)], self._machines[id(second)], strict=True)
        return all(a is None or b is None or a == b for a, b in pairs)

    def _add_datasets(self, other: Json, folder: Path) -> None:
        known = self.document["datasets"]
        for name, dataset in other["datasets"].items():
            new_name = name
            if known.get(name, dataset).get("checksum") != dataset.get("checksum"):
                new_name = unused_name(name, known | other["datasets"])
                self.messages.append(f'{folder} has other data as "{name}", now "{new_name}".')
            known.setdefault(new_name, dataset)
            for run in (run for study in other["studies"] for run in measurements(study)):
                if run["dataset"] == name:
                    run["dataset"] = new_name

    def _obstacle(self, study: Json, incoming: Json) -> str:
        """Why the two cannot be one study; empty if they can."""
        if study["study"] != incoming["study"]:
            return "another kind of study"
        for new in incoming["runs"]:
            for old in study["runs"]:
                if not self._same_machine(old, new):
                    return f"another machine, {new.get('cpu') or 'of an unknown CPU'}"
                if (
                    cell_of(old) == cell_of(new)
                    and old["origin"]["queries"] != new["origin"]["queries"]
                ):
                    return "other queries"
        return ""

    def _add_runs(self, study: Json, incoming: Json, folder: Path) -> None:
        """A second measurement of one index is a pacer. Another index of that name is renamed."""
        olds = {curve_of(run): run for run in reversed(study["runs"])}
        races = {(run["origin"]["race"], curve_of(run)) for run in measurements(study)}
        known = {run["algorithm"] for run in study["runs"] + incoming["runs"]}
        for run in incoming["runs"]:
            old = olds.get(curve_of(run))
            if (run["origin"]["race"], curve_of(run)) in races:
                continue
            if old and old["status"] == "ok" and old["origin"]["index"] == run["origin"]["index"]:
                study["pacers"].append(run)
                continue
            if old:
                run["algorithm"] = unused_name(f"{run['algorithm']} ({folder.name})", known)
                run["origin"].pop("method", None)
            study["runs"].append(run)
        study["pacers"] += [
            run for run in incoming["pacers"] if (run["origin"]["race"], curve_of(run)) not in races
        ]
        study["reference"] = study.get("reference") or incoming.get("reference")

    def add(self, other: Json, folder: Path) -> None:
        self._note_machines(other)
        self._add_datasets(other, folder)
        for incoming in other["studies"]:
            study = documents.study_named(self.document, incoming)
            if obstacle := self._obstacle(study, incoming):
                study = documents.study_apart(self.document, incoming, obstacle)
                self.messages.append(
                    f'{folder} has "{incoming["name"]}" from {obstacle}. It is shown apart, as '
                    f'"{study["name"]}", and no ratio is taken between the two.'
                )
            self._add_runs(study, incoming, folder)
        self.document["claims"] = self.document.get("claims") or other.get("claims") or []
        if other.get("unfinished_races"):
            self.document["unfinished_races"] = other["unfinished_races"]
        self.document.setdefault("merged_provenance", []).append(other.get("provenance"))


def merge(folders: Sequence[Path]) -> tuple[Json, list[str]]:
    """The merged file, and what the user should know about it. The first folder has the say."""
    first, *others = [documents.read(folder / "results.json") for folder in folders]
    merger = _Merger(first)
    for folder, other in zip(folders[1:], others, strict=True):
        merger.add(other, folder.absolute())
    link(merger.document)
    return merger.document, merger.messages
