"""Virtual environments made on first use from the pinned lists in tools/requirements.

Standard library only: this runs before anything is installed.
"""

import fcntl
import hashlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

_TOOLS = Path(__file__).resolve().parent.parent
REQUIREMENTS = _TOOLS / "requirements"
RUN_MODULE = _TOOLS / "run_module.py"


class InstallError(Exception):
    """An environment could not be made; the message holds the installer's last words."""


def _home() -> Path:
    # Apart from $CREG_CACHE, so that a fresh data cache does not reinstall every wheel.
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "creg" / "python"


def _pins(path: Path) -> list[str]:
    pins: list[str] = []
    for line in path.read_text(encoding="utf-8").splitlines():
        if line.startswith("-r "):
            pins += _pins(path.parent / line[3:].strip())
        elif line.strip() and not line.startswith("#"):
            pins.append(line.strip())
    return pins


def _for_this_python(pins: list[str]) -> list[str]:
    if sys.version_info[:2] != (3, 10):
        return pins
    older = {pin.split("==")[0]: pin for pin in _pins(REQUIREMENTS / "python310.txt")}
    # NumPy 1 is pinned only for a rival that needs it, and runs on Python 3.10 as it is.
    return [
        pin if pin.startswith("numpy==1.") else older.get(pin.split("==")[0], pin) for pin in pins
    ]


def _run(command: list[str], name: str) -> None:
    done = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    if done.returncode != 0:
        reason = " ".join((done.stderr or done.stdout).strip().splitlines()[-3:])
        raise InstallError(f"cannot install the Python environment '{name}': {reason}")


def why_unavailable(name: str) -> str | None:
    """A list says in a comment if its packages have no build for later versions of Python."""
    text = (REQUIREMENTS / f"{name}.txt").read_text(encoding="utf-8")
    newest = re.search(r"^# Newest Python: 3\.(\d+)$", text, re.MULTILINE)
    if newest is None or sys.version_info.minor <= int(newest[1]):
        return None
    return f"{name} has no build for Python 3.{sys.version_info.minor}; use 3.{newest[1]} or older"


def ensure(name: str) -> Path:
    """Returns the interpreter of the environment tools/requirements/NAME.txt describes."""
    requirements = REQUIREMENTS / f"{name}.txt"
    if not requirements.is_file():
        raise InstallError(f"{requirements}: no such list of requirements")
    if reason := why_unavailable(name):
        raise InstallError(reason)
    pins = _for_this_python(_pins(requirements))
    identity = "\n".join([sys.version, sys.base_prefix, *pins])
    folder = _home() / f"{name}-{hashlib.sha256(identity.encode()).hexdigest()[:12]}"
    python = folder / "bin" / "python"
    complete = folder / "complete"
    if complete.exists():
        return python
    folder.parent.mkdir(parents=True, exist_ok=True)
    with open(f"{folder}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not complete.exists():
            print(f"Installing the Python environment '{name}'", file=sys.stderr, flush=True)
            shutil.rmtree(folder, ignore_errors=True)
            _run([sys.executable, "-m", "venv", str(folder)], name)
            listed = folder / "requirements.txt"
            listed.write_text("\n".join(pins), encoding="utf-8")
            _run([str(python), "-m", "pip", "install", "--quiet", "-r", str(listed)], name)
            complete.touch()
    return python
