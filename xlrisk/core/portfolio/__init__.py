"""The risk of a book of positions. Returns have a row for each period and a column for each position."""
