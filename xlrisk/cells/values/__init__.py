"""Single values and columns of them: numbers, dates and labels, however they are written."""
