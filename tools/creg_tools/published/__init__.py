"""Keeps the figures in the README and docs equal to those in results/."""
