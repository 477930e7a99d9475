"""Prices, returns and positions."""
