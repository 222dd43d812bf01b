"""The figures that trade time for profit. None bears on whether a plan or a bound is valid."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameters:
    # Choosing the method.
    most_milp_flows: int = 2000
    """Up to this many pairs of batch and path, the MILP is the quicker proof."""

    # When more time is unlikely to find a better plan.
    failed_turns: tuple[int, int] = (3, 10)
    """The least and most turns in a row that must have gained under `worth_going_on` of the profit."""
    failed_turns_work: int = 6000
    """Within those limits, turns × the aggregated batches."""
    worth_going_on: float = 3e-4
    stale_start: float = 2e-3
    """An earlier plan is only polished, unless that gains this share of the revenue on offer."""
    settling_branch_work: int = 10_000
    """Then the bound is split only until the splits × `Cargo.effort` come to this."""

    # Aggregating the demand.
    least_batches_to_aggregate: int = 2000
    largest_aggregate: float = 0.7
    """As a share of the batches. A larger one would not pay for itself."""

    # The local search.
    precision: float = 5e-6
    """The least gain for which a move is taken, as a share of the revenue on offer."""
    surrogate_precision: float = 3e-5
    """The same on the aggregated demand, whose own error is of this size."""
    rebuilding_turns: tuple[tuple[float, float] | None, ...] = ((0, 1), (0.5, 0.5), None, (1, 1), (0.5, 0.5))
    """The shares of services whose weekdays and options are chosen afresh, in turn. None perturbs."""

    # The bound. A stage is the first and last sharpness of the smoothing, and the steps between.
    coarse_stage: tuple[float, float, int] = (8, 100, 80)
    fine_stage: tuple[float, float, int] = (100, 1000, 160)
    branch_stage: tuple[float, float, int] = (40, 1000, 100)

    # The dive from the relaxation to a set-up.
    diving_stage: tuple[float, float, int] = (10, 60, 40)


PARAMETERS = Parameters()
