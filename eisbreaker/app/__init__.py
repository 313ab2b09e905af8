"""The window, the command line and the Python API: thin faces on the same calls."""
