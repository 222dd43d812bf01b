"""Faults and warnings that need timetables, miles or costs to be worked out."""
