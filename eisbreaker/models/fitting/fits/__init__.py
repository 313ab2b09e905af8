"""Finished fits, their errors and their cautions."""
