"""Rolling forecasts, and the tests and capital rules applied to them."""
