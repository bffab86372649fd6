import sys

from creg_tools.gate.command import main

sys.exit(main(sys.argv[1:]))
