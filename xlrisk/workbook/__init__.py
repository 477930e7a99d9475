"""Workbooks built by code, with live formulas and their saved values."""
