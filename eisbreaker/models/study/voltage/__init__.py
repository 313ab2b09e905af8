"""A project's DC measurements, joined with its spectra."""
