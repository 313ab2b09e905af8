"""The cell and its losses."""
