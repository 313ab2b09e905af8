"""The automatic model: its points, its family of models, and the choice among them."""
