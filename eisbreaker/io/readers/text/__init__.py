"""From bytes to lines, cells, numbers and the meanings of headings."""
