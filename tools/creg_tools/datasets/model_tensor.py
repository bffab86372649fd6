"""Recipe `model-tensor`: the rows of one weight matrix of a pretrained model."""

from creg_tools.datasets import layout, pieces
from creg_tools.datasets.job import Job


def make(job: Job) -> None:
    rows = pieces.compute(
        job,
        [job.parameter("tensor")],
        environment="embedding",
        worker="creg_tools.datasets.model_tensor_worker",
        label=f"Fetching {job.parameter('model')}",
        unit="tensors",
    )
    layout.write_split(job, rows)
