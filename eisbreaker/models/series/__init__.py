"""Many spectra at once: what changed, what repeats, what passes, and what follows a condition."""
