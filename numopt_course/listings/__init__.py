"""The chapter's codes in their short forms (Section 8.8): to read first, copy and edit.

Each file holds a whole method, needs nothing of this package, and prints the book's table when
it is run. None checks its input or its answer: that is what the full routines add.
"""
