"""Answers the driver's requests: one JSON object a line, in on descriptor 3 and out on 4."""

from __future__ import annotations

import io
import json
import os
import sys
import traceback
from typing import Any, TextIO

from creg_worker import errors

_REQUESTS = 3
_REPLIES = 4


def _serve(requests: TextIO, replies: TextIO) -> None:
    def send(message: dict[str, Any]) -> None:
        replies.write(json.dumps(message, allow_nan=False) + "\n")
        replies.flush()

    session = None
    user_file = None
    for line in requests:
        try:
            request = json.loads(line)
            user_file = request.get("module", user_file)
            # Imported here, so that an interpreter without numpy gets its reason to the driver.
            if request["op"] == "inspect":
                from creg_worker.user_class import inspect_class

                send({"ok": True, **inspect_class(request)})
                continue
            if request["op"] == "open":
                from creg_worker.session import Session

                session = Session(request, lambda fraction: send({"progress": fraction}))
            if session is None:
                raise errors.WorkerError("the first request must be a successful 'open'")
            send({"ok": True, **session.handle(request)})
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # A user's class may call sys.exit().
            traceback.clear_frames(error.__traceback__)  # Frees what exhausted the memory.
            traceback.print_exc()
            send({"ok": False, "error": errors.explain(error, user_file)})
    if session is not None:
        session.close()


def main() -> None:
    try:
        # A library's child processes must not keep the pipes open.
        os.set_inheritable(_REQUESTS, False)
        os.set_inheritable(_REPLIES, False)
    except OSError:
        sys.exit("creg_worker is started by `creg run`, with descriptors 3 and 4 open")
    # Under a user's interpreter, -m has put the caller's folder first. A checkout there would hide
    # the installed package, and a gate between two versions would race one of them against itself.
    if sys.path[0] == os.getcwd():
        sys.path.append(sys.path.pop(0))
    # After a crash in a library, the log holds its last words.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True, errors="backslashreplace")
    try:
        with open(_REQUESTS, encoding="utf-8") as requests, open(_REPLIES, "w") as replies:
            _serve(requests, replies)
    except (KeyboardInterrupt, BrokenPipeError):
        sys.exit(1)  # The driver has gone, or will say why.


if __name__ == "__main__":
    main()
