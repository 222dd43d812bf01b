"""From what a cell holds to a field's value: numbers, units and spellings."""
