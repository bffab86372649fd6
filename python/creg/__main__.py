"""The `creg` command of a wheel: starts the suite that lies in the package's folder _suite."""

import os
import platform
import sys
from pathlib import Path

from creg import simd_level

_SUITE = Path(__file__).resolve().parent / "_suite"
_HARDWARE = ["neon"] if platform.machine() == "aarch64" else ["portable", "avx2", "avx512"]


def _fail(message: str, status: int) -> int:
    print(f"creg: {message}", file=sys.stderr)
    return status


def _with_shipped_config(word: str) -> str:
    """configs/quickstart.json means the shipped file, unless the caller has one by that name."""
    shipped = word.startswith("configs/") and os.path.isfile(_SUITE / word)
    return str(_SUITE / word) if shipped and not os.path.lexists(word) else word


def main() -> int:
    program = _SUITE / "bin" / "experiments" / "creg"
    if not program.is_file():
        return _fail("this copy of the module has no command; in a checkout, run tools/creg", 1)
    best = simd_level().replace("scalar", "portable")
    hardware = os.environ.get("CREG_HARDWARE") or best
    if hardware not in _HARDWARE:
        return _fail(f"CREG_HARDWARE must be one of {', '.join(_HARDWARE)}, not '{hardware}'", 2)
    if _HARDWARE.index(hardware) > _HARDWARE.index(best):
        return _fail(f"this CPU cannot run CREG_HARDWARE={hardware}", 1)

    words = sys.argv[1:]
    if words[:1] == ["run"]:
        words = [_with_shipped_config(word) for word in words]
    # The suite's scripts ask for python3, and the system's may be too old.
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ.get("PATH", os.defpath)])
    environment = os.environ | {"CREG_ROOT": str(_SUITE), "CREG_HARDWARE": hardware, "PATH": path}
    os.execve(program, ["creg", *words], environment)


if __name__ == "__main__":
    sys.exit(main())
