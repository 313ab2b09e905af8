"""One spectrum and its results."""
