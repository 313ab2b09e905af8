"""The losses at one current, stacked against capacity."""
