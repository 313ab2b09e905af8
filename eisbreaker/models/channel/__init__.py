"""Predicting a laminar channel's polarization curve."""
