"""Logs of voltage and current, read as polarization curves or as GITT."""
