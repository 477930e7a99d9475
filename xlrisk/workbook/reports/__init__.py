"""Reports: finished workbooks of values, from a macro or from files."""
