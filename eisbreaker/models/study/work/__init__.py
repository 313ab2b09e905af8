"""The user's project, and the changes to it."""
