"""Reading text files, web pages and workbooks into grids."""
