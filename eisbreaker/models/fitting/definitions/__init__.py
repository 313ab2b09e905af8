"""What to fit: models, presets and constraints."""
