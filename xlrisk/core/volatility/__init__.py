"""Conditional volatility models."""
