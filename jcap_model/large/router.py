"""The best routing for given weekdays and ships, as a linear program that gains paths as needed."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from jcap_model.cargo import Cargo
from jcap_model.highs import Status, new_highs, pass_model, run_within
from jcap_model.large.columns import (
    EMPTY,
    Columns,
    base_revenue,
    row_bounds,
    shortfall_entries,
    shortfall_gain,
)
from jcap_model.large.paths import stack_paths
from jcap_model.large.pricing import Duals, EmptyPricer, LadenPricer, Tariff, tariff_of
from jcap_model.network import Setup
from jcap_model.run import Clock

WORTH_ADDING = 1e-6
NEGLIGIBLE_TEU = 1e-6


@dataclass(frozen=True)
class Routed:
    """A routing in fractions of a TEU. No routing of this set-up, on any paths, earns more than `ceiling`.

    `regret` is what forcing one more TEU onto a column would lose. `surplus` is what one more TEU
    of a batch's spot demand would gain, negative if it would lose.
    """

    setup: Setup
    value: float
    ceiling: float
    duals: Duals
    columns: Columns
    teu: np.ndarray
    regret: np.ndarray
    shortfall: np.ndarray
    surplus: np.ndarray

    @property
    def stranded(self) -> float:
        """Compulsory cargo left behind; a routing with any is no plan."""
        stranded = float(self.shortfall[~self.columns.cargo.may_fall_short].sum())
        return stranded if stranded > NEGLIGIBLE_TEU else 0.0


class Router:
    """Keeps its paths and its simplex basis, so that a similar set-up is quick to route."""

    def __init__(self, cargo: Cargo) -> None:
        self.cargo, self.network = cargo, cargo.network
        self.pricer = LadenPricer(cargo)
        self._columns = Columns(cargo, np.zeros(0, int), stack_paths([]))
        self._gains = self._room = np.zeros(0)
        self._may_be_short = short = np.flatnonzero(cargo.contract)
        self._highs = new_highs(presolve="off", simplex_scale_strategy=0)
        bounds = np.zeros(len(short)), cargo.contract[short]
        rows = row_bounds(cargo, np.zeros(self.network.call_count))
        pass_model(self._highs, shortfall_gain(cargo)[short], shortfall_entries(cargo, short).T, bounds, rows)
        self._setup: Setup | None = None

    def limit_spot(self, cargo: Cargo) -> None:
        """Go on with the same batches at lower spot volumes."""
        self.cargo, self._columns = cargo, Columns(cargo, self._columns.batch, self._columns.rides)
        rows = self.network.call_count + self.network.port_count + np.arange(cargo.batch_count)
        self._highs.changeRowsBounds(len(rows), rows, cargo.contract, cargo.contract + cargo.spot)

    def route(
        self,
        setup: Setup,
        clock: Clock,
        *,
        beat: float = -math.inf,
        slack: float = 0.0,
        hints: Columns | None = None,
        hasty: bool = False,
    ) -> Routed | None:
        """Stops within `slack` of the best routing, or on finding that none earns more than `beat`.

        If `hasty`, it stops at the first routing that strands nothing. When time runs out it
        returns the latest routing, or None before the first.
        """
        tariff = tariff_of(self.network, setup)
        if setup != self._setup:
            self._apply(tariff)
        if self._setup is None:
            self._add(self._first_columns(tariff), tariff)
        if hints is not None:
            self._add(hints, tariff)
        self._setup, routed, ceiling = setup, None, math.inf
        while not clock.over and self._optimise(clock):
            stalled = routed is not None and self._highs.getInfo().simplex_iteration_count == 0
            routed, better = self._read_and_price(setup, tariff, ceiling)
            ceiling = routed.ceiling
            self._forget_worst(routed)
            self._add(better, tariff)
            done = not len(better) or stalled or ceiling <= max(beat, routed.value + slack)
            if done or (hasty and not routed.stranded):
                break
        return routed

    def _optimise(self, clock: Clock) -> bool:
        status = run_within(self._highs, clock)
        if status not in (Status.kOptimal, Status.kModelEmpty, Status.kTimeLimit, Status.kInterrupt):
            # The problem always has an optimum, so the old basis has led to numerical trouble.
            self._highs.clearSolver()
            status = run_within(self._highs, clock)
        return status in (Status.kOptimal, Status.kModelEmpty)

    def _apply(self, tariff: Tariff) -> None:
        legs = np.arange(self.network.call_count)
        self._highs.changeRowsBounds(len(legs), legs, np.full(len(legs), -np.inf), tariff.capacity)
        gains, room, first = self._columns.gains(tariff), self._columns.room(tariff), len(self._may_be_short)
        changed = np.flatnonzero(gains != self._gains)
        self._highs.changeColsCost(len(changed), first + changed, gains[changed])
        changed = np.flatnonzero(room != self._room)
        self._highs.changeColsBounds(len(changed), first + changed, np.zeros(len(changed)), room[changed])
        self._gains, self._room = gains, room

    def _first_columns(self, tariff: Tariff) -> Columns:
        net, cargo = self.network, self.cargo
        found = self.pricer.cheapest(tariff, np.zeros(net.call_count), np.full(cargo.batch_count, np.inf))
        columns = Columns(cargo, found.query, found.rides)
        if not net.case.settings.balance_empties:
            return columns
        # With every ride open to empties, the first box values are already sensible.
        rides = np.flatnonzero(net.call_port[net.ride_board] != net.call_port[net.ride_alight])
        return columns + Columns(cargo, np.full(len(rides), EMPTY), rides[:, None])

    def _add(self, columns: Columns, tariff: Tariff) -> None:
        if not len(columns):
            return
        gains, room, entries = columns.gains(tariff), columns.room(tariff), columns.entries()
        self._highs.addCols(
            len(gains),
            gains,
            np.zeros(len(gains)),
            room,
            entries.nnz,
            entries.indptr[:-1],
            entries.indices,
            entries.data,
        )
        self._columns += columns
        self._gains, self._room = np.append(self._gains, gains), np.append(self._room, room)

    def _forget_worst(self, routed: Routed) -> None:
        """Columns with a regret are outside the basis, so dropping them keeps it."""
        wanted = 2 * self.cargo.batch_count + 5 * self.network.call_count
        if len(self._columns) > 1.3 * wanted:
            stale = routed.regret > max(1.0, np.partition(routed.regret, wanted)[wanted])
            self._highs.deleteCols(int(stale.sum()), len(self._may_be_short) + np.flatnonzero(stale))
            self._columns, self._gains, self._room = (
                self._columns[~stale],
                self._gains[~stale],
                self._room[~stale],
            )

    def _read_and_price(self, setup: Setup, tariff: Tariff, ceiling: float) -> tuple[Routed, Columns]:
        """The current solution, and the paths that would improve it."""
        net, cargo, first = self.network, self.cargo, len(self._may_be_short)
        solution = self._highs.getSolution()
        slot, box, surplus = np.split(
            np.array(solution.row_dual), [net.call_count, net.call_count + net.port_count]
        )
        slot = np.maximum(0, slot)
        values, regret = np.array(solution.col_value), -np.array(solution.col_dual)[first:]
        shortfall = np.zeros(cargo.batch_count)
        shortfall[self._may_be_short] = values[:first]
        fixed = base_revenue(cargo) - tariff.weekly_cost
        value = fixed + float(values[first:] @ self._gains + shortfall @ shortfall_gain(cargo))

        terminal = cargo.terminal_cost(box)
        cost = cargo.spot_rate - surplus
        found = self.pricer.cheapest(tariff, slot, cost - terminal - WORTH_ADDING)
        cost[found.query] = found.cost + terminal[found.query]
        better = Columns(cargo, found.query, found.rides)
        limit = cargo.earnings(cost) + float(slot @ tariff.capacity) - tariff.weekly_cost
        if net.case.settings.balance_empties:
            empties = EmptyPricer(cargo, net.ride_legs @ (tariff.leg_cost + slot))
            moves = empties.paying_moves(box, WORTH_ADDING)
            better += Columns(cargo, np.full(len(moves), EMPTY), moves)
            limit += empties.most_gained(box, tariff.capacity)
        ceiling = max(value, min(ceiling, limit))
        duals = Duals(slot, box)
        return Routed(
            setup, value, ceiling, duals, self._columns, values[first:], regret, shortfall, surplus
        ), better
