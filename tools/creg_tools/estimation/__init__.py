"""Turns raw samples into estimates, for the driver, the report and the gate alike.

Every interval, every reading of a curve at a recall, and every ratio is worked out here and nowhere
else. It needs the standard library alone, so that a race runs before anything is installed.
"""
