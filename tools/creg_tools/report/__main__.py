"""python -m creg_tools.report DIR | --check-claims FILE"""

import sys

from creg_tools.report.command import main

sys.exit(main(sys.argv[1:]))
