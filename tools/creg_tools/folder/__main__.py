"""`python -m creg_tools.folder DIR REQUEST`, as experiments/jobs/results_folder.cc calls it."""

import sys
from pathlib import Path

from creg_tools.folder.updating import update
from creg_tools.report.json_input import InputError, read_object

try:
    update(Path(sys.argv[1]), read_object(Path(sys.argv[2])).value)
except (InputError, OSError) as error:
    print(f"creg: {error}", file=sys.stderr)
    sys.exit(2 if isinstance(error, InputError) else 1)
