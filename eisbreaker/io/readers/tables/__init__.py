"""Tables of named columns, found by their headings or by asking."""

from eisbreaker.io.readers.tables.finding import read_tables

__all__ = ["read_tables"]
