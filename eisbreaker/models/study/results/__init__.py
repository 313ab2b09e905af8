"""What follows from one entry of a project."""
