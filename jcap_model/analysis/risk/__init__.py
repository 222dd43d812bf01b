"""What plans and set-ups earn in simulated weeks of spot demand."""
