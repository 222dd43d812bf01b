"""The banner on each result sheet, and the formulas that tell it when an input has changed."""
