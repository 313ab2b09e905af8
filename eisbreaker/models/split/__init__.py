"""The answer: the automatic model, the names of its arcs, and the three parts with their ranges."""
