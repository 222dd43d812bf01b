"""What an import does to the workbook: its input sheets, the check of them, and the Import sheet."""
