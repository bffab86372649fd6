"""`creg data list` and `creg data get`: the named datasets of configs/datasets."""
