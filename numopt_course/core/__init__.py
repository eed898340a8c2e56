"""What all routines share: the guarded objective, scales, differences, the verdict, tables."""
