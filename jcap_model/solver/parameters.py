"""Every figure that tunes a solve. None bears on whether a plan or a bound is valid."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameters:
    # Choosing the method.
    most_milp_flows: int = 2000
    """Up to this many pairs of batch and path, the MILP is the quicker proof."""
    most_partial_paths: int = 30_000
    """Listing paths gives up after so many, and the network counts as large."""
    most_enumerated_cells: int = 2_000_000
    """Up to this many set-ups × pairs of batch and path, ceilings for them all are quicker still."""
    most_enumerated_routings: int = 150
    """If so many leave a gap, the MILP takes over."""
    milp_head_start: float = 4.0
    """Seconds. The MILP proves most small cases by then, and a second thread would only slow it."""
    surrogate_head_start: float = 6.0
    """Seconds before the fine bound may compete with the scout for the interpreter."""
    failures_to_rest_as_long: int = 6
    """Once so many turns in a row have failed, the search rests for as long as it works."""
    share_beside_milp: float = 0.3
    """Of the time left then, for the second thread's search."""
    tie_breaking_share: float = 0.05
    """Of the time limit, kept for undoing changes that gain nothing, if there is anything to go back to."""
    tie_breaking_seconds: float = 2.0
    """After an early end it may take this long, or as long as the solve took."""

    # When more time is unlikely to find a better plan.
    failed_turns: tuple[int, int] = (3, 10)
    """The least and most turns in a row that must have gained under `worth_going_on` of the profit."""
    failed_turns_work: int = 6000
    """Within those limits, turns × the sketch's batches."""
    worth_going_on: float = 3e-4
    stale_start: float = 2e-3
    """An earlier plan is only polished, unless that gains this share of the revenue on offer."""
    settling_branch_work: int = 10_000
    """Then the bound is split only until the splits × (batches + `batches_in_overhead`) come to this."""
    batches_in_overhead: int = 300

    # The sketch of the cargo.
    least_batches_to_aggregate: int = 2000
    aggregated_sizes: tuple[float, float] = (0.04, 0.2)
    """Lanes are sampled below the first, and put on one day below the second; in all TEU ÷ calls."""
    largest_aggregate: float = 0.7
    """As a share of the batches. A larger one would not pay for itself."""
    batches_of_a_slow_dive: int = 8000
    """With more in the sketch, a quick refit gives a fair plan while the scout dives."""

    # The local search.
    precision: float = 5e-6
    """The least gain for which a move is taken, as a share of the revenue on offer."""
    surrogate_precision: float = 3e-5
    """The same on the sketch, whose own error is of this size."""
    gain_to_publish: float = 1e-3
    """A gain of this share of the profit is passed on at once, and a smaller one after the descent."""
    patience_with_paths: float = 1.0
    """New paths are sought for a move unless the known ones lose this many times its estimated gain."""
    sampled_weekdays: int = 8
    """Random weekdays whose best paths join those that moves are estimated with."""
    shifted_share: float = 0.5
    weekday_failures: int = 4
    """A pass over the ranked weekday moves ends after so many have failed in a row."""
    weight_of_sure_gain: float = 0.25
    """In ranking weekdays: of the gain with fixed flows, beside that with flows that may change paths."""
    squeezes: tuple[float, ...] = (0.12, 0.35, 0.02)
    """Trial rises in the price of a leg that a smaller ship would overfill, in mean freight rates."""
    opening_prices: tuple[float, ...] = (0.03, 0.12, 0.0)
    """Trial prices for the legs of a service that would start to sail, likewise."""
    reallocated_at_once: tuple[int, int] = (3, 12)
    """The least and most that a reallocation may be limited to, in services whose change moves cargo."""
    spill_losses: tuple[float, float] = (0.3, 0.1)
    """The share guessed to be lost of the margin that no longer fits: at first, and when in doubt."""
    reallocation_slack: float = 0.01
    """How closely a single change is routed, as a share of the service's weekly cost."""
    spill_prices: tuple[float, ...] = (0.5, 100.0)
    """Guesses at what a TEU loses if it no longer fits, in mean freight rates. Each gives a set of ships."""
    blurs: tuple[float, ...] = (1.0, 0.5, 0.0)
    """How far to spread each boarding over its lane's days. Each gives a set of weekdays."""
    annealing_chains: int = 24
    annealing_sweeps: int = 20
    rebuilding_turns: tuple[tuple[float, float] | None, ...] = ((0, 1), (0.5, 0.5), None, (1, 1), (0.5, 0.5))
    """The shares of services whose weekdays and options are chosen afresh, in turn. None perturbs."""
    perturbing_work: int = 4000
    """A turn's perturbations × (batches + `batches_in_overhead`): on a small network they are cheap."""
    most_perturbed: int = 4
    """A perturbation upsets from two to this many related services."""
    option_perturbations: float = 0.5
    """The share of perturbations that change options, and not weekdays."""

    # Meeting transit limits.
    first_repair_sweeps: int = 20
    dive_repair_sweeps: int = 15
    perturbation_repair_sweeps: int = 5
    sampled_schedules: int = 25
    """Random weekdays whose fastest paths the repair starts with."""
    sweeps_between_new_paths: int = 10
    chains_in_a_sweep: int = 6
    longest_chain: int = 12
    lateness_memory: float = 0.98
    """How much of a late batch's extra weight lasts to the next sweep."""

    # Rounding to whole TEU.
    rounding_loss: float = 2e-6
    """What rounding may lose, as a share of the profit."""
    rounding_seconds: float = 2.0
    """Allowed even after the time limit or Ctrl-C, as the best routing would otherwise be lost."""
    search_rounding_loss: float = 1e-4
    """The same for what the search finds along the way, where speed matters more."""
    flexible_batches: int = 400
    """Batches that rounding may reroute at first, beside those that are split."""
    longest_rounding_dive: int = 150
    flexible_levels: int = 400
    """Spot rates that rounding may turn to, beside those that the lanes mix."""
    mixing_for_one_more: int = 4
    """Lanes get their rates singly, and one more at a time for each so many that still mix."""
    most_lanes_to_polish: int = 60
    """With more in doubt, a MILP over their rates would not better the dive in its time."""

    # The bound. A stage is the first and last sharpness of the smoothing, and the steps between.
    coarse_stage: tuple[float, float, int] = (8, 100, 80)
    fine_stage: tuple[float, float, int] = (100, 1000, 160)
    branch_stage: tuple[float, float, int] = (40, 1000, 100)
    steps_between_bounds: int = 20
    momentum: float = 0.8
    """Adam's β₁."""
    memory: float = 0.95
    """Adam's β₂."""
    step_sizes: tuple[float, ...] = (1.8, 1.8, 0.6, 0.6, 1.8, 0.9, 0.6)
    """For each kind of multiplier, as a share of the temperature."""
    choice_softness: float = 0.15
    """A service's temperature, for each TEU that depends on its choice, beside that of the cargo."""
    route_all_below: int = 24
    """A region of so few set-ups is quicker to route one by one than to bound."""
    most_tree_bytes: float = 300e6

    # The dive from the relaxation to a set-up.
    diving_stage: tuple[float, float, int] = (10, 60, 40)
    dive_sharpness: float = 50
    steps_to_settle: int = 20
    steps_between_weekdays: int = 4
    steps_between_options: int = 8
    as_good_as_decided: float = 0.97
    decided_for_one_more: int = 3
    """Early choices shape the rest, so they are made singly, and one more at a time after each so many."""


PARAMETERS = Parameters()
