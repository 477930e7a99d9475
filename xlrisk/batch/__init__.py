"""Rolling backtests of many series, which survive being stopped."""
