"""The least-squares problem, and the search for its best solution."""
