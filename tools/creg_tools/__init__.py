"""The Python half of the suite: figures, dataset recipes and their environments."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
