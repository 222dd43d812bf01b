"""What a workbook keeps between clicks: plans, scenarios and Improve's changes."""
