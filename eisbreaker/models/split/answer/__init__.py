"""The three parts: the names of the arcs, the ranges, the findings and the words."""
