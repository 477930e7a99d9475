"""Reading what people put in ranges, and writing results as grids."""
