"""The figures that are worth tuning in Improve's search. None bears on whether a plan or a gain is right.

*Work* is counted, not timed, so that a search is repeatable. A unit takes about a nanosecond.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class ImproveParameters:
    stiffness: tuple[float, float] = (2.0, 30.0)
    """The penalty on an overfull leg at the start and the end of a cooling. `Estimator` has its unit."""
    temperatures: tuple[float, float] = (0.3, 0.003)
    """The first and the last of a cooling, as shares of the worth of a port's mean volume."""
    warm_start: float = 0.35
    """The share of a cooling that is skipped when it starts from a good network, to keep most of that."""
    most_calls: int = 18
    """Annealing grows no loop beyond this, or beyond `most_miles`. A carrier would not sail it."""
    most_miles: float = 30_000
    work_for_a_port: float = 6e5
    """A cooling's work ÷ ports³, if the time allows."""
    work_on_a_redesign: float = 25e9
    """All the work of a free redesign, unless its time is to be used in full."""
    work_on_edits: float = 3e9
    """A worker's work on ranking single changes. If it runs out, the longest detours are not tried."""


PARAMETERS = ImproveParameters()
