"""From bookings and weekly totals to demand and rates."""
