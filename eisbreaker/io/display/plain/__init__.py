"""Charts, tables, colours and drawings as plain data."""
