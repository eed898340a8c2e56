"""The exercises: one module or package a lesson, found by its name (lesson01, lesson02, …)."""

#: For a student's loop that is seen to end after its first pass.
ONE_STEP = "It returned after only one step. Is your return statement inside the loop?"
