"""One run: its arguments, the guarded objective, scales, differences, its table and its result."""
