"""Scripts for those who work on xlrisk."""
