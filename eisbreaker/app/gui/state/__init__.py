"""The document, and the workers that keep its results fresh."""
