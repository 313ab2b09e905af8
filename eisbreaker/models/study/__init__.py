"""The project, its changes, and the results that follow from it."""
