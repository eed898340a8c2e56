"""The routines, one a file, named as in the book. Read each from top to bottom."""
