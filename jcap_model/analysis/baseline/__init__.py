"""The week as it was sailed: its cost, where it does not fit the inputs, and the way to the plan."""
