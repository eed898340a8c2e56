"""The stepper: a run as a page that shows one iteration at a time."""
