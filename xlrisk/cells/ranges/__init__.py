"""Ranges of plain numbers, and lining them up with one another."""
