"""The formats, charts and fixed text of each sheet."""
