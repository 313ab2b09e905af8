"""The project, and all that joins results: analysis, series, comparison and the loss stack."""
