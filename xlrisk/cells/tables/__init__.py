"""Finding the table in a range or a file, and giving roles to its columns."""
