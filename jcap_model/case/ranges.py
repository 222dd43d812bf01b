"""How large a value may be. Larger ones are slips, and would cost the solver its precision."""

from typing import NamedTuple

MOST_CALLS = 20_000
MOST_RATE_STEPS = 50
MOST_DEMAND_GROWTH = 10_000
LONGEST_NAME = 255
# Sums such as 0.1 + 0.2 + 0.7 must count as a whole day, or a whole TEU.
ROUNDING_SLACK = 1e-9


class Range(NamedTuple):
    """`above` leaves out the least value itself, and `below` the most."""

    least: float = 0
    most: float = 10**12
    above: bool = False
    below: bool = False


AMOUNT = Range()
POSITIVE = Range(above=True)
VOLUME = Range(most=10**9)
DAYS = Range(most=365)
LEVEL = Range(0, 1, above=True, below=True)
