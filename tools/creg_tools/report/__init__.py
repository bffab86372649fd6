"""Turns a results file into CSV files, figures, tables, claim verdicts and one HTML page."""
