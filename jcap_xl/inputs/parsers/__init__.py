"""Read a table, a grid or a form into records."""
