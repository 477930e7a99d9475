"""Rank correlation and copulas."""
