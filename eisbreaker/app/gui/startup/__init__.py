"""Starting the window: the display check, process settings and the fault dialog."""
