"""One case at several levels of ρ."""
