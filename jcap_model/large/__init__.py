"""The method for large networks: generated paths, a search over set-ups, and a dual bound."""
