"""Progress on standard error: a bar on a terminal, a line per tenth anywhere else."""

import shutil
import sys
import time

_BAR_WIDTH = 20
_REDRAW_SECONDS = 0.1


def note(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


class Progress:
    """Counts towards `total`, which is None when unknown. The unit "bytes" is shown as MB."""

    def __init__(self, label: str, total: int | None, unit: str, done: int = 0) -> None:
        self._label = label
        self._total = total
        self._unit = unit
        self._done = done
        self._terminal = sys.stderr.isatty()
        self._drawn_at = 0.0
        self._step = -1

    def __enter__(self) -> "Progress":
        self.advance(0)
        return self

    def __exit__(self, *_: object) -> None:
        if self._terminal:
            self._draw()
            note("")

    def advance(self, amount: int) -> None:
        self.update(self._done + amount)

    def update(self, done: int) -> None:
        self._done = done
        if self._terminal:
            if time.monotonic() - self._drawn_at >= _REDRAW_SECONDS:
                self._draw()
            return
        step = 10 * done // self._total if self._total else done // 100_000_000
        if step > self._step:
            self._step = step
            note(f"{self._label}: {self._count()}")

    def _count(self) -> str:
        scale, unit = (1e6, "MB") if self._unit == "bytes" else (1, self._unit)
        if not self._total:
            return f"{self._done / scale:,.0f} {unit}"
        percent = 100 * self._done // self._total
        if not unit:
            return f"{percent}%"
        return f"{percent}% ({self._done / scale:,.0f} of {self._total / scale:,.0f} {unit})"

    def _draw(self) -> None:
        self._drawn_at = time.monotonic()
        bar = ""
        if self._total:
            bar = f" [{'#' * (_BAR_WIDTH * self._done // self._total):<{_BAR_WIDTH}}]"
        # A line that wraps cannot be drawn over.
        line = f"{self._label}{bar} {self._count()}"[: shutil.get_terminal_size().columns - 1]
        print(f"\r{line}\x1b[K", end="", file=sys.stderr, flush=True)
