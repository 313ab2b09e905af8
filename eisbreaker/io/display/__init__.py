"""Results as charts and tables, which the window and the reports both draw."""
