"""Fitting a circuit to a spectrum."""
