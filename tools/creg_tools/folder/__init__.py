"""Keeps a folder's results.json: adds races to it, and merges several."""
