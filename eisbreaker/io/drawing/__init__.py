"""Charts as vector drawings, for reports and for picture files."""
