"""Is this point a minimum? `examination` asks, with the probes beside it; `messages` answers."""
