"""From files and folders to the measurements of a project."""
