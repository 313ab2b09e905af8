"""PDF, workbook, CSV and picture output."""
