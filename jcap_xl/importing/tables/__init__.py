"""Read a CSV or Excel file as a table, and its columns as numbers or dates."""
