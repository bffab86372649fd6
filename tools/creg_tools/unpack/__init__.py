"""Turns the formats that need a library of their own into .npy, for the C++ readers."""
