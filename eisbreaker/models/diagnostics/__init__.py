"""Judging a spectrum without a model."""
