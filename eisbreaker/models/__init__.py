"""Physics and fitting. No files and no Qt."""
