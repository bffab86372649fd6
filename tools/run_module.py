"""run_module.py MODULE ARGS: as `python -P -m MODULE ARGS`, which Python 3.10 lacks.

With a plain -m, a file in the caller's folder could shadow a module of ours.
"""

import runpy
import sys

if __name__ == "__main__":
    runpy.run_module(sys.argv.pop(1), run_name="__main__", alter_sys=True)
