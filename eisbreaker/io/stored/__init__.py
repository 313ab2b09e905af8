"""Cell, method and project files."""
