"""What the routines need beside their methods: checks on brackets, starts and stopping."""
