"""Returns and their description."""
