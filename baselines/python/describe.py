"""Prints the Python algorithm types as JSON. Needs the standard library alone."""

import json

from creg_worker import catalog

if __name__ == "__main__":
    print(json.dumps([entry.describe() for entry in catalog.entries().values()], indent=1))
