"""Rating histories, transition matrices and loans."""
