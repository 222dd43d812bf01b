"""The best routing for one set-up, as a linear program that gains paths as needed."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property

import highspy
import numpy as np
from scipy import sparse

from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Path, Setup
from jcap_model.solver.highs import Status, new_highs, pass_model, run_within, set_options
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.columns import (
    EMPTY,
    Columns,
    base_revenue,
)
from jcap_model.solver.routing.link_costs import Duals, LinkCosts, link_costs
from jcap_model.solver.routing.pricing import EmptyPricer, LadenPricer
from jcap_model.solver.routing.rate_columns import Offers
from jcap_model.solver.routing.rows import Rows
from jcap_model.solver.routing.shortest_paths import as_paths, least_by, stack_paths
from jcap_model.solver.routing.side_columns import SideColumns, SideValues

WORTH_ADDING = 1e-6
NEGLIGIBLE_TEU = 1e-6
PATHS_WORTH_A_BASIS = 2000


@dataclass(frozen=True)
class Routed:
    """A routing in fractions of a TEU. No routing of this set-up, on any paths, earns more than `ceiling`.

    `regret` is what forcing one more TEU onto a column would lose. `surplus` is what one more TEU
    of a batch's spot demand would gain, negative if it would lose. A lane may mix its spot rates,
    and a tender may be taken in part.
    """

    setup: Setup
    value: float
    ceiling: float
    duals: Duals
    columns: Columns
    teu: np.ndarray
    regret: np.ndarray
    surplus: np.ndarray
    side: SideValues
    router: Router | None = field(default=None, repr=False)

    @cached_property
    def used(self) -> np.ndarray:
        """By limit and leg, what the boxes use."""
        return self.columns[self.teu > 0].used(self.teu[self.teu > 0])

    @property
    def load(self) -> np.ndarray:
        """TEU by leg."""
        return self.used[0]

    @property
    def stranded(self) -> float:
        """Compulsory cargo left behind; a routing with any is no plan."""
        stranded = float(self.side.shortfall[~self.columns.cargo.may_fall_short].sum())
        return stranded if stranded > NEGLIGIBLE_TEU else 0.0


class Router:
    """Keeps its paths and its simplex basis, so that a similar set-up is quick to route.

    HiGHS minimises the loss here, because only then can it give up on a hopeless set-up early.
    """

    def __init__(self, cargo: Cargo, overload_price: float | None = None) -> None:
        """With an `overload_price`, legs may be overloaded at that cost for what a TEU uses."""
        self.network, self.cargo, self.pricer = cargo.network, cargo, LadenPricer(cargo)
        rows = self.rows = Rows(cargo)
        self._columns = Columns(cargo, np.zeros(0, int), stack_paths([]))
        self._gains = self._most = np.zeros(0)
        # Side columns and overloads are HiGHS's first columns. Paths and offers follow.
        side = self._side = SideColumns(cargo, rows, cargo.contract > 0)
        gains, entries, most = side.gains, side.entries, side.most
        self._declined = np.arange(len(side) - cargo.tenders.count, len(side))
        if overload_price is not None:
            gains = np.append(gains, np.full(rows.room.size, -overload_price))
            entries = sparse.vstack([entries, -rows.filling(rows.room)])
            most = np.append(most, np.full(rows.room.size, np.inf))
        self._other_gains, self._is_path = gains, np.zeros(len(gains), bool)
        self._highs = new_highs(presolve="off", simplex_scale_strategy=0)
        pass_model(self._highs, -gains, entries.T, (0 * gains, most), rows.bounds(None))
        self._highs.changeObjectiveSense(highspy.ObjSense.kMinimize)
        self._offers = Offers(cargo, rows, self._highs, self._declined)
        self._setup: Setup | None = None
        self._duals = Duals.zero(self.network)
        self.learn(self._single_rides_for_empties())

    def limit_spot(self, cargo: Cargo) -> None:
        """Go on with the same batches at other spot volumes, none above the first."""
        self.cargo, self._columns = cargo, Columns(cargo, self._columns.batch, self._columns.rides)
        self.set_rows(self.rows.batches, cargo.contract, cargo.contract + cargo.spot)

    def limit_declined(self, least: np.ndarray, most: np.ndarray) -> None:
        """By tender, the share that is declined."""
        self._highs.changeColsBounds(len(self._declined), self._declined, least, most)

    def set_rows(self, rows: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
        self._highs.changeRowsBounds(rows.size, rows.ravel(), lower.ravel(), upper.ravel())

    def learn(self, columns: Columns, duals: Duals | None = None) -> None:
        """Take on paths, and perhaps prices, that are likely to be of use."""
        self._add(columns, np.zeros(len(columns)), np.zeros(len(columns)))
        self._setup, self._duals = None, duals or self._duals
        if columns.is_laden.sum() > PATHS_WORTH_A_BASIS and not self._highs.getBasis().valid:
            self._start_basis_with(columns)

    def _start_basis_with(self, latest: Columns) -> None:
        """One path of each batch takes its row's place, which spares nine tenths of the first solve."""
        batches, first = np.unique(latest.batch, return_index=True)
        status, basis = highspy.HighsBasisStatus, highspy.HighsBasis()
        is_basic, is_tight = np.zeros(len(self._is_path), bool), np.zeros(self.rows.count, bool)
        is_basic[first[batches > EMPTY] - len(latest)] = True
        is_tight[self.rows.batches[batches[batches > EMPTY]]] = True
        basis.col_status = [status.kBasic if each else status.kLower for each in is_basic.tolist()]
        basis.row_status = [status.kUpper if each else status.kBasic for each in is_tight.tolist()]
        self._highs.setBasis(basis)

    def route(
        self,
        setup: Setup,
        clock: Clock,
        *,
        beat: float = -math.inf,
        slack: float = 0.0,
        give_up_below: float = -math.inf,
        hasty: bool = False,
    ) -> Routed | None:
        """Stops within `slack` of the best routing, or on finding that none earns more than `beat`.

        If `hasty`, it stops at the first routing that strands nothing. It gives up when time runs
        out or the known paths cannot earn `give_up_below`, and returns the latest routing, if any.
        """
        links = link_costs(self.network, setup)
        if setup != self._setup:
            self._apply(links)
            self._offer(self._price(links)[0], links)
        fixed = base_revenue(self.cargo) - links.weekly_cost
        set_options(self._highs, objective_bound=fixed - give_up_below)
        self._setup, routed, ceiling = setup, None, math.inf
        while not clock.over and self._optimise(clock):
            stalled = routed is not None and self._highs.getInfo().simplex_iteration_count == 0
            routed = self._solution(setup, fixed)
            self._duals = routed.duals
            self._forget_worst(routed.regret)
            known = len(self._is_path)
            better, limit = self._price(links)
            self._offer(better, links)
            ceiling = min(ceiling, limit)
            routed = replace(routed, ceiling=max(routed.value, ceiling))
            done = len(self._is_path) == known or stalled or ceiling <= max(beat, routed.value + slack)
            if done or (hasty and not routed.stranded):
                break
        return routed

    def _optimise(self, clock: Clock) -> bool:
        solved = Status.kOptimal, Status.kModelEmpty
        status = run_within(self._highs, clock)
        if status not in (*solved, Status.kTimeLimit, Status.kObjectiveBound):
            # The problem always has an optimum, so the old basis has led to numerical trouble.
            self._highs.clearSolver()
            status = run_within(self._highs, clock)
        return status in solved

    def _apply(self, links: LinkCosts) -> None:
        self.set_rows(self.rows.room, np.full(links.room.shape, -np.inf), links.room)
        gains, most = self._columns.gains(links), self._columns.most_teu(links)
        place = np.flatnonzero(self._is_path)
        changed = np.flatnonzero(gains != self._gains)
        self._highs.changeColsCost(len(changed), place[changed], -gains[changed])
        changed = np.flatnonzero(most != self._most)
        self._highs.changeColsBounds(len(changed), place[changed], np.zeros(len(changed)), most[changed])
        self._gains, self._most = gains, most

    def _single_rides_for_empties(self) -> Columns:
        """With these at hand, the first box values are already sensible."""
        net = self.network
        moves = net.call_port[net.ride_board] != net.call_port[net.ride_alight]
        rides = np.flatnonzero(moves & net.case.settings.balance_empties)
        boxes = EMPTY - np.arange(len(net.box_types))
        return Columns(self.cargo, boxes.repeat(len(rides)), np.tile(rides, len(boxes))[:, None])

    def _offer(self, columns: Columns, links: LinkCosts) -> None:
        if len(columns):
            self._add(columns, columns.gains(links), columns.most_teu(links))

    def _add(self, columns: Columns, gains: np.ndarray, most: np.ndarray) -> None:
        entries = self.rows.of_paths(columns)
        matrix = entries.nnz, entries.indptr[:-1], entries.indices, entries.data
        self._highs.addCols(len(gains), -gains, np.zeros(len(gains)), most, *matrix)
        self._columns += columns
        self._is_path = np.append(self._is_path, np.ones(len(columns), bool))
        self._gains, self._most = np.append(self._gains, gains), np.append(self._most, most)

    def _forget_worst(self, regret: np.ndarray) -> None:
        """Columns with a regret are outside the basis, so dropping them keeps it."""
        wanted = 2 * self.cargo.batch_count + 5 * self.network.call_count
        if len(self._columns) > 1.3 * wanted:
            stale = regret > max(1.0, np.partition(regret, wanted)[wanted])
            places = np.flatnonzero(self._is_path)[stale]
            self._highs.deleteCols(len(places), places)
            self._is_path = np.delete(self._is_path, places)
            self._columns, self._gains, self._most = (
                self._columns[~stale],
                self._gains[~stale],
                self._most[~stale],
            )

    def _solution(self, setup: Setup, fixed: float) -> Routed:
        paths, solution = self._is_path, self._highs.getSolution()
        prices = -np.array(solution.row_dual)
        values, regret = np.array(solution.col_value), np.array(solution.col_dual)[paths]
        value = fixed + float(values[paths] @ self._gains + values[~paths] @ self._other_gains)
        duals, surplus = self.rows.duals(prices), prices[self.rows.batches]
        return Routed(
            setup,
            value,
            math.inf,
            duals,
            self._columns,
            values[paths],
            regret,
            surplus,
            self._side.values(values),
            self,
        )

    def _price(self, links: LinkCosts) -> tuple[Columns, float]:
        """Paths that beat the known ones at the latest prices, and the ceiling that those prices prove.

        It also takes on the offers that are best at them.
        """
        net, cargo, (room, box) = self.network, self.cargo, self._duals
        usable = (self._most > 0) & self._columns.is_laden
        net_gain = (self._gains - self._columns.room_cost(room))[usable]
        known = cargo.spot_rate + least_by(self._columns.batch[usable], -net_gain, cargo.batch_count)
        terminal = cargo.terminal_cost(box)
        cost = np.minimum(known - cargo.handling[cargo.lane] + terminal, cargo.worth)
        found = self.pricer.cheapest(links, room, cost - terminal - WORTH_ADDING)
        cost[found.query] = found.cost + terminal[found.query]
        better = Columns(cargo, found.query, found.rides)
        if cargo.price_levels:
            offers = self._offers.add_best(cost)
            self._other_gains = np.append(self._other_gains, offers)
            self._is_path = np.append(self._is_path, np.zeros(len(offers), bool))
        ceiling = cargo.earnings(cost) + links.value_at(net, self._duals)
        if net.case.settings.balance_empties:
            empties = EmptyPricer.under(cargo, links, room)
            better += empties.paying_moves(box, WORTH_ADDING)
            ceiling += empties.most_gained(box, links.slots)
        return better, ceiling


def paths_of(routed: Routed) -> dict[int, list[Path]]:
    """By lane, the paths that a routing uses or very nearly would."""
    cargo = routed.columns.cargo
    near = routed.columns[routed.columns.is_laden & (routed.regret < 0.05 * cargo.mean_rate + 1e-6)]
    paths: dict[int, dict[Path, None]] = defaultdict(dict)
    for lane, path in zip(cargo.lane[near.batch].tolist(), as_paths(near.rides), strict=True):
        paths[lane][path] = None
    return {lane: list(own) for lane, own in paths.items()}
