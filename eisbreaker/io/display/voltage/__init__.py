"""DC measurements and predictions."""
