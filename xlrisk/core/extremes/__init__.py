"""Extreme value theory."""
