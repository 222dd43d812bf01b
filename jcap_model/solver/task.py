"""What the engine is asked to solve, and the steps that its two methods share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network, Path, Setup
from jcap_model.plan.choices import todays_choices
from jcap_model.plan.decisions import Choice
from jcap_model.solver.bound.region import Region
from jcap_model.solver.routing.columns import Columns
from jcap_model.solver.search.local_search import Search
from jcap_model.solver.warm_start import nearest_setup

if TYPE_CHECKING:
    from jcap_model.solver.milp.solving import MilpSolver


@dataclass(frozen=True)
class Task:
    """`paths` has every useful one of a small network, and is None for a large one.

    `first_choices` and `first_paths` are those of an earlier plan. `solver` is one that the user has named.
    `investigate` is called if contract cargo does not fit at first, and may suggest choices.
    """

    cargo: Cargo
    paths: dict[int, list[Path]] | None
    first_choices: Sequence[Choice] = ()
    first_paths: Columns | None = None
    solver: MilpSolver | None = None
    investigate: Callable[[], Sequence[Choice]] = tuple

    @cached_property
    def has_choices(self) -> bool:
        return not Region(self.cargo.network).only_setup


def todays_setup(task: Task, network: Network) -> Setup | None:
    """So that a plan earns at least what today's ships do, if the rules allow them."""
    today = todays_choices(network.case)
    return nearest_setup(network, [*task.first_choices, *today]) if any(c.ship_type for c in today) else None


def try_todays_setup(task: Task, search: Search) -> None:
    if (setup := todays_setup(task, search.network)) and setup != search.current.setup:
        search.jump_to(setup)
