"""The input sheets: their declaration, and the conversion between their cells and a Case."""
