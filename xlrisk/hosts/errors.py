"""Failures of a spreadsheet program or of its installation, as against refusals of a calculation."""


class HostError(Exception):
    """Its text says what went wrong and what to do."""
