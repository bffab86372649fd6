"""Failures that reach the user as one line and an exit code."""


class DatasetError(Exception):
    """Something outside the user's input failed: the network, a program, the disk."""

    exit_code = 1


class InputError(DatasetError):
    """A name, option or file is not what it should be."""

    exit_code = 2
