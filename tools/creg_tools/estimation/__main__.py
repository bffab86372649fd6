"""Serves the driver during a race: a line of JSON in, a line of JSON out."""

import contextlib
import json
import sys

from creg_tools.estimation.race import review

with contextlib.suppress(KeyboardInterrupt, BrokenPipeError):  # The driver says why it ended.
    for line in sys.stdin:
        print(json.dumps(review(json.loads(line)), allow_nan=False), flush=True)
