"""The figures that are worth tuning in Improve's search. None bears on whether a plan or a gain is right.

*Work* is counted, not timed, so that a search is repeatable. A unit takes about a nanosecond.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class ImproveParameters:
    stiffness: tuple[float, float] = (5.0, 40.0)
    """The penalty on an overfull leg at the start and the end of a cooling. `Estimator` has its unit."""
    temperatures: tuple[float, float, float] = (0.4, 0.07, 0.005)
    """At the start of a cooling, before its last quick drop, and at its end, in mean costs of a call."""
    warm_start: float = 0.25
    """The share of a cooling that is skipped when it starts from a good network, to keep most of that."""
    work_for_a_port: float = 1.2e6
    """A cooling's work ÷ ports³, if the time allows."""
    work_on_a_redesign: float = 25e9
    """All the work of a free redesign, unless its time is to be used in full."""
    work_on_combining: float = 6e9
    """A worker's work on looking for a few changes that pay together."""
    work_on_edits: float = 3e9
    """A worker's work on ranking single changes. If it runs out, the longest detours are not tried."""


PARAMETERS = ImproveParameters()
