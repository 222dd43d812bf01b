"""From schedules to Services and Calls."""
