"""The Python half of the suite: figures, dataset recipes and their environments."""
