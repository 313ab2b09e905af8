"""What a change to the cell would win, by the model that was fitted to it."""
