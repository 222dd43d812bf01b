"""The input sheets: their declaration, and the way between their cells and a Case."""
