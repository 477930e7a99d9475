"""The package that runs inside LibreOffice, in its own Python and under another name: no xlrisk, no numpy."""
