"""Recipe `gloss-embeddings`: a sentence model's vectors of WordNet's glosses."""

from collections.abc import Iterable
from pathlib import Path

from creg_tools.datasets import debian, layout, pieces
from creg_tools.datasets.job import Job

_GLOSSES_PER_PIECE = 2000


def glosses(files: Iterable[Path]) -> list[str]:
    """Each gloss of WordNet's data files once, sorted. Lower case, as the model ignores case."""
    found = set()
    for path in files:
        for line in path.read_text(encoding="utf-8").splitlines():
            # The licence at the top is indented; a synset's gloss follows its first bar.
            if not line.startswith(" "):
                found.add(" ".join(line.partition("|")[2].lower().split()))
    return sorted(found - {""})


def make(job: Job) -> None:
    package = job.parameter("package")
    texts = glosses(debian.locate(package, path, job.work) for path in job.parameter("files"))
    vectors = pieces.compute(
        job,
        [texts[at : at + _GLOSSES_PER_PIECE] for at in range(0, len(texts), _GLOSSES_PER_PIECE)],
        environment="embedding",
        worker="creg_tools.datasets.gloss_embeddings_worker",
        label="Embedding glosses",
        unit="parts",
    )
    layout.write_split(job, vectors)
