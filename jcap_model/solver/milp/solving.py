"""Solve the MILP: first with continuous flows, which is quick, and then in whole TEU."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Protocol

import numpy as np
import pyomo.core as pyo
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Path, Setup
from jcap_model.solver.highs import (
    LEAN_MIP,
    NO_HEURISTICS,
    Status,
    has_solution,
    new_highs,
    pass_model,
    run_mip_within,
)
from jcap_model.solver.incumbent import offer_in_whole_teu
from jcap_model.solver.milp.detours import detours_at
from jcap_model.solver.milp.empties import empty_flows
from jcap_model.solver.milp.model import build_milp, require_whole_teu
from jcap_model.solver.progress import PROFIT_TOLERANCE, Clock
from jcap_model.solver.routing.flows import Routing
from jcap_model.solver.routing.rounding import ROUNDING_SECONDS
from jcap_model.solver.routing.router import Routed, Router
from jcap_model.solver.run import Run
from jcap_model.solver.search.tie_breaking import Changes

START_SHARE = 0.25
# With fewer, the relaxation would save too little to risk solving twice.
LEAST_SHARE_OF_DETOURS = 0.25

OnBound = Callable[[float], object] | None


class MilpSolver(Protocol):
    def __call__(self, model: Any, clock: Clock, gap: float, on_bound: OnBound) -> tuple[bool, float]:
        """Returns whether a solution was loaded into the model, and a bound on its objective."""
        ...


def solve_exactly(
    cargo: Cargo, paths: Mapping[int, list[Path]], run: Run, solver: MilpSolver, complete: bool = True
) -> None:
    """Unless `paths` is complete, the solver's bound says nothing of the case and is not used."""
    if run.over:
        return
    model = build_milp(cargo, paths)
    _suggest(model, cargo, run.best)

    def solve_over_all_setups() -> bool:
        if run.over:
            return False
        # Just inside the gap, as solvers measure it in slightly different ways.
        found, bound = solver(model, run, 0.99 * run.gap, run.tighten if complete else None)
        if complete:
            run.tighten(bound)
        return found

    if not solve_over_all_setups() or run.bound <= run.good_enough:
        return
    require_whole_teu(model)
    _offer_choices(model, cargo, paths, run, solver)
    if complete and solve_over_all_setups():
        _offer_choices(model, cargo, paths, run, solver)


def solve_relaxed(guide: Routed, paths: Mapping[int, list[Path]], run: Run) -> None:
    """With detours' waits at their least the model is far smaller, and its bound is usually as good."""
    cargo, detours = guide.columns.cargo, detours_at(guide, paths)
    if run.over or len(detours) < LEAST_SHARE_OF_DETOURS * sum(map(len, paths.values())):
        return
    model = build_milp(cargo, paths, detours)
    _suggest(model, cargo, run.best)
    found, bound = solve_with_highs(model, run, 0.99 * run.gap, run.tighten)
    run.tighten(bound)
    if found and model.profit() > run.profit + PROFIT_TOLERANCE:
        router = Router(cargo)
        router.learn(guide.columns)
        if routed := router.route(_setup(model), Clock(ROUNDING_SECONDS)):
            offer_in_whole_teu(run, routed)


def solver_of_setups(cargo: Cargo, paths: Mapping[int, list[Path]], run: Run) -> Callable[[Setup], float]:
    """A function that offers one set-up's best plan in whole TEU to the run, and returns a bound for it."""
    model = build_milp(cargo, paths)
    require_whole_teu(model)

    def solve(setup: Setup) -> float:
        for variables, chosen in (
            (model.leaves, cargo.network.schedules(setup)),
            (model.sails, setup.options),
        ):
            for (service, number), variable in variables.items():
                variable.bounds = (int(number == chosen[service]),) * 2
        for variable in model.component_data_objects(pyo.Var):
            variable.value = None
        if run.best is not None:
            _suggest(model, cargo, replace(run.best, setup=setup))
            _suggest_flows(model, cargo, paths, run.best)
        bounds = [math.inf]
        # Most set-ups need only be shown to earn no more than the best.
        clock = Clock(run.remaining, until=lambda: run.over or bounds[-1] <= run.good_enough)
        found, bound = solve_with_highs(model, clock, 0.99 * run.gap, bounds.append, NO_HEURISTICS)
        if found:
            run.offer(_routing(model, cargo, paths), model.profit())
        return min(bound, *bounds)

    return solve


def break_ties_exactly(
    cargo: Cargo,
    paths: Mapping[int, list[Path]],
    best: Routing,
    profit: float,
    changes: Changes,
    clock: Clock,
) -> Setup:
    """Of the set-ups whose fractional routing earns this much, the one that changes least."""
    model = build_milp(cargo, paths)
    changed = sum(changes.days[s, j % 7] * leaves for (s, j), leaves in model.leaves.items())
    changed += sum(changes.options[key] * sails for key, sails in model.sails.items())
    model.no_loss = pyo.Constraint(expr=model.profit.expr >= profit - PROFIT_TOLERANCE)
    # With the profit left in the objective, the solver prunes as it did the first time.
    model.profit.expr -= changed
    _suggest(model, cargo, best)
    return _setup(model) if solve_with_highs(model, clock, 0.0, None)[0] else best.setup


def _offer_choices(
    model: Any, cargo: Cargo, paths: Mapping[int, list[Path]], run: Run, solver: MilpSolver
) -> None:
    """Route anew with the choices fixed: within its tolerance, a solver lets cargo onto unchosen ships."""
    if model.profit() <= run.profit + PROFIT_TOLERANCE:
        return
    choices = [*model.leaves.values(), *model.sails.values(), *model.at_least.values(), *model.asks.values()]
    choices += model.declined.values()
    for choice in choices:
        choice.bounds = (round(choice.value),) * 2
    if solver(model, Clock(max(run.remaining / 2, ROUNDING_SECONDS)), 0.0, None)[0]:
        run.offer(_routing(model, cargo, paths), model.profit())
    for choice in choices:
        choice.bounds = 0, 1


def _suggest(model: Any, cargo: Cargo, routing: Routing | None) -> None:
    if routing is None:
        return
    schedules, options = cargo.network.schedules(routing.setup).tolist(), routing.setup.options
    for variables, chosen in ((model.leaves, schedules), (model.sails, options)):
        for (service, number), variable in variables.items():
            variable.value = int(number == chosen[service])
    for index, variable in model.at_least.items():
        variable.value = round(model.larger_options[index]())
    levels = set(cargo.levels_for(routing.carried(cargo)).tolist())
    declined = [*routing.declined, False]
    for (lane, level), variable in model.asks.items():
        variable.value = int(level in levels and not declined[cargo.tenders.of_lane[lane]])
    for tender, variable in model.declined.items():
        variable.value = int(declined[tender])


def _suggest_flows(model: Any, cargo: Cargo, paths: Mapping[int, list[Path]], routing: Routing) -> None:
    """Of the batches that take only listed paths."""
    teu = {(batch, path): teu for batch, path, teu in routing.flows if batch >= 0}
    unlisted = {batch for batch, path in teu if path not in paths[cargo.lane[batch]]}
    for (batch, number), flow in model.flow.items():
        if batch not in unlisted:
            flow.value = teu.get((batch, paths[cargo.lane[batch]][number]), 0)


def pass_to_highs(model: Any, highs: Any) -> list[Any]:
    """Returns the model's variables in the order of HiGHS's columns."""
    form = LinearStandardFormCompiler().write(
        model, format=StandardFormFormat.MIXED_STANDARD_FORM, set_sense=None
    )
    rhs, sense = np.array(form.rhs, dtype=float), np.array([row.bound_type for row in form.rows])
    lower, upper = np.array([variable.bounds for variable in form.columns], dtype=float).T
    pass_model(
        highs,
        form.c.toarray()[0],
        form.A,
        (lower.copy(), np.where(np.isnan(upper), np.inf, upper)),
        (np.where(sense <= 0, rhs, -np.inf), np.where(sense >= 0, rhs, np.inf)),
        np.array([variable.is_integer() for variable in form.columns]),
        float(form.c_offset[0]),
    )
    return form.columns


def solve_with_highs(
    model: Any, clock: Clock, gap: float, on_bound: OnBound, options: Mapping[str, object] = LEAN_MIP
) -> tuple[bool, float]:
    """Goes round Pyomo's own interface, which can neither be interrupted nor report its bound as it goes."""
    highs = new_highs(mip_rel_gap=gap, **options)
    columns = pass_to_highs(model, highs)
    _start_from_values(highs, columns, clock)
    if run_mip_within(highs, clock, on_bound) in (Status.kInfeasible, Status.kUnboundedOrInfeasible):
        return False, -math.inf
    if found := has_solution(highs):
        for variable, value in zip(columns, highs.getSolution().col_value, strict=True):
            variable.set_value(round(value) if variable.is_integer() else value, skip_validation=True)
    bound = highs.getInfo().mip_dual_bound
    return found, bound if math.isfinite(bound) and highs.getInfo().mip_node_count >= 0 else math.inf


def _start_from_values(highs: Any, columns: list[Any], clock: Clock) -> None:
    """Give HiGHS a value for every whole variable, or for none.

    It would complete a partial start by a MIP of its own, and report that MIP's bounds as the model's.
    """
    whole = [index for index, each in enumerate(columns) if each.is_integer()]
    known = [index for index in whole if (value := columns[index].value) is not None and value % 1 == 0]
    if not known:
        return
    values = np.array([columns[index].value for index in known], float)
    if len(known) < len(whole):
        restricted = new_highs(**LEAN_MIP)
        restricted.passModel(highs.getModel())
        restricted.changeColsBounds(len(known), np.array(known), values, values)
        run_mip_within(restricted, clock.share(START_SHARE))
        if not has_solution(restricted):
            return
        values = np.round(restricted.getSolution().col_value)[whole]
    highs.setSolution(len(whole), np.array(whole), values)


def _setup(model: Any) -> Setup:
    schedules, options = (
        tuple(number for (_, number), variable in variables.items() if variable.value > 0.5)
        for variables in (model.leaves, model.sails)
    )
    return Setup(tuple(schedule % 7 for schedule in schedules), options)


def _routing(model: Any, cargo: Cargo, paths: Mapping[int, list[Path]]) -> Routing:
    laden = [
        (batch, paths[cargo.lane[batch]][number], teu)
        for (batch, number), flow in model.flow.items()
        if (teu := round(flow.value))
    ]
    released = tuple(round(slots.value or 0) for slots in model.released.values())
    return Routing(
        _setup(model),
        laden + empty_flows(model, cargo),
        released,
        tuple(each.value > 0.5 for each in model.declined.values()),
    )
