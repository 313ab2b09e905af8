"""Values and small tools that all other models use."""
