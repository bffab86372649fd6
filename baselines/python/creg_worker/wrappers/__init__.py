"""One file for each wrapped library. A file that assigns SPEC and defines Index is a type."""
