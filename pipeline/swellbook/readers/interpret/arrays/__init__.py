"""Arrays of several dimensions, narrowed to one place and laid out as the rows of a table."""
