"""The spreadsheet programs: each add-in is built and served from the catalogue."""
