import sys

from creg_tools.datasets.command import main

sys.exit(main(sys.argv[1:]))
