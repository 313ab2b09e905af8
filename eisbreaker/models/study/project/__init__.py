"""The user's project, and what it holds."""
