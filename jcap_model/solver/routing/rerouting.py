"""Route one set-up's cargo again and again at other spot volumes, in fractions of a TEU.

From week to week most batches keep their path. So each has a *key* variable that takes whatever its others
leave, and the linear program holds only the variables that nearly tie with their key, as differences from
it (Dantzig and Van Slyke's generalised upper bounding). It then has hundreds of rows, where the Router's
has one for each batch. Variables and paths that turn out to pay are brought in, so the optimum is the same.
"""

from __future__ import annotations

from collections import deque
from typing import NamedTuple

import numpy as np
from scipy import sparse

from jcap_model.network.graph import Setup
from jcap_model.solver.highs import Status, new_highs, run_within
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.columns import Columns, base_revenue, shortfall_gain
from jcap_model.solver.routing.link_costs import Duals, link_costs
from jcap_model.solver.routing.pricing import EmptyPricer, LadenPricer
from jcap_model.solver.routing.router import NEGLIGIBLE_TEU, WORTH_ADDING, Routed
from jcap_model.solver.routing.rows import Rows
from jcap_model.solver.routing.shortest_paths import least_by
from jcap_model.solver.routing.side_columns import SideValues

# The program starts with so many variables for each leg and port, and starts anew once it has grown so far.
VARIABLES_FOR_A_ROW, GROWTH = 12, 1.5
# It starts from a more like week's prices if the last one's revenue on offer differs by this share.
FAR, WEEKS_REMEMBERED = 0.01, 256
# Up to so many batches, every week is routed to its optimum.
MOST_EXACT_BATCHES = 5000
# Beyond that, new paths are sought less and less often while they add under this share of all on offer.
SLIGHT_GAIN = 1e-5
LONGEST_PAUSE = 16


class Rerouted(NamedTuple):
    """In the solver's money. A week with `stranded` compulsory TEU has no valid routing."""

    value: float
    load: np.ndarray
    duals: Duals
    stranded: float


class Rerouter:
    """A variable is one thing to do with a TEU: a path, turning spot cargo away, or a shortfall.

    Variables of no batch count as one batch more. They are the empties' paths, and prohibitively dear
    slots and boxes that keep the program feasible whatever it leaves out.
    """

    def __init__(
        self,
        pricer: LadenPricer,
        setup: Setup,
        paths: Columns,
        duals: Duals | None = None,
        released: np.ndarray | None = None,
    ) -> None:
        """The pricer's cargo has the largest volumes. `paths` and `duals` are likely to be of use.

        The slots of each deal are fixed, at these numbers `released`.
        """
        self._pricer, self._cargo = pricer, pricer.cargo
        cargo, net = pricer.cargo, pricer.network
        assert not cargo.tenders.count, "Tenders are decided before the cargo is routed."
        self._setup, self._released = setup, np.zeros(len(net.releases)) if released is None else released
        self._links = links = link_costs(net, setup)
        self._rows = rows = Rows(cargo)
        self._lower, self._upper = (ends[: rows.shared] for ends in rows.bounds(links))
        self._upper[rows.room] -= net.releases.used(self._released)
        self._fixed = base_revenue(cargo) - links.weekly_cost + float(net.releases.gain @ self._released)
        self._duals = duals or Duals.zero(net)
        # Variables in order: rejections and one that does nothing, shortfalls, dear slots and boxes, paths.
        self._none, self._short = cargo.batch_count, np.flatnonzero(cargo.contract)
        each = sparse.eye_array(len(self._lower), format="csr")
        dear = sparse.vstack([-each, each[rows.balance.ravel()]])
        # A box that can be leased is not prohibitively dear.
        dear_cost, lease = np.full(dear.shape[0], cargo.prohibitive_loss), net.lease_cost[:, None]
        dear_cost[rows.balance] = np.where(lease < np.inf, lease, cargo.prohibitive_loss)
        self._is_dear = np.ones(dear.shape[0], bool)
        self._is_dear[rows.balance] = lease == np.inf
        self._first_dear = self._none + 1 + len(self._short)
        self._first_path = self._first_dear + dear.shape[0]
        self._batch = np.concatenate(
            [np.arange(self._none + 1), self._short, np.full(dear.shape[0], self._none)]
        )
        self._gain = np.concatenate(
            [
                np.zeros(self._none + 1),
                shortfall_gain(cargo)[self._short],
                -dear_cost,
            ]
        )
        self._uses = sparse.vstack(
            [sparse.csr_array((self._first_dear, len(self._lower))), dear], format="csr"
        )
        self._used_by = self._uses.T
        self.paths = paths[np.zeros(len(paths), bool)]
        self._learn(paths[paths.most_teu(links) > 0])
        self._seek_paths()
        self._complete_at: set[int] = set()
        self._pause = self._until_seeking = 0
        self._earlier: deque[tuple[float, Duals]] = deque(maxlen=WEEKS_REMEMBERED)
        self._start_near(self._duals)

    def _start_near(self, duals: Duals) -> None:
        """Choose the keys, and the variables that the program holds, for prices like these."""
        self._duals, none, batch = duals, self._none, self._batch
        net_gain = self._gain - self._uses @ Rows.prices(duals)
        # Neither a rejection nor a shortfall can take a whole batch, so only the worse can be its key.
        merit, shortfalls = net_gain.copy(), none + 1 + np.arange(len(self._short))
        merit[np.where(merit[shortfalls] > 0, shortfalls, self._short)] = -np.inf
        merit[none] = np.inf
        order = np.lexsort((-merit, batch))
        self._key = order[np.searchsorted(batch[order], np.arange(none + 1))]
        lead = net_gain - net_gain[self._key][batch]
        self._is_out = np.ones(len(batch), bool)
        self._is_out[self._key] = False
        self._is_full = (
            self._is_out & (lead > 0) & (batch < none) & (np.arange(len(batch)) < self._first_dear)
        )
        self._held, self._row_of = np.zeros(0, int), np.full(none + 1, -1)
        self._with_rows = np.zeros(0, int)
        self._highs = new_highs(presolve="off", simplex_scale_strategy=0)
        self._highs.addRows(len(self._lower), self._lower, self._upper, 0, [], [], [])
        distance = np.abs(lead)
        distance[self._first_dear : self._first_path] = -1
        out = np.flatnonzero(self._is_out)
        self._hold(out[np.argsort(distance[out], kind="stable")[: self._usual_size]])

    @property
    def _usual_size(self) -> int:
        return 200 + self._first_path - self._first_dear + VARIABLES_FOR_A_ROW * len(self._lower)

    def route(self, spot: np.ndarray, clock: Clock, near: Duals | None = None) -> Rerouted | None:
        """`spot` is by batch, and `near` a guess at the prices. None if the time ran out."""
        on_offer = self._cargo.contract_revenue + float(spot @ self._cargo.spot_rate)
        if near:
            self._start_near(near)
        elif self._earlier and len(self._batch) - self._none > self._usual_size:
            distances = [abs(on_offer - revenue) for revenue, _ in self._earlier]
            if distances[-1] > FAR * on_offer + 2 * min(distances):
                self._start_near(self._earlier[int(np.argmin(distances))][1])
            elif len(self._held) > GROWTH * self._usual_size:
                self._start_near(self._duals)
        if routed := self._route(spot, on_offer, clock):
            self._earlier.append((on_offer, routed.duals))
        return routed

    def _route(self, spot: np.ndarray, on_offer: float, clock: Clock) -> Rerouted | None:
        is_exact = self._none <= MOST_EXACT_BATCHES
        slight = 0.0 if is_exact else SLIGHT_GAIN * on_offer
        first = routed = self._optimise(spot, slight, clock)
        self._until_seeking -= 1
        if routed is None or (self._until_seeking > 0 and not routed.stranded):
            return routed
        while (prices := hash(Rows.prices(routed.duals).round(7).tobytes())) not in self._complete_at:
            if not (count := self._seek_paths()):
                self._complete_at |= {prices} if is_exact else set()
                break
            self._is_out = np.append(self._is_out, np.ones(count, bool))
            self._is_full = np.append(self._is_full, np.zeros(count, bool))
            before, routed = routed, self._optimise(spot, slight, clock)
            if routed is None:
                return None
            if not is_exact and not routed.stranded and routed.value - before.value < slight / 4:
                break
        assert first is not None
        is_slight = routed.value - first.value < slight
        self._pause = self._until_seeking = min(LONGEST_PAUSE, 2 * self._pause + 1) if is_slight else 0
        return routed

    def _optimise(self, spot: np.ndarray, slight: float, clock: Clock) -> Rerouted | None:
        """On the known paths."""
        cargo, batch, key, size = self._cargo, self._batch, self._key, len(self._lower)
        volume = np.append(cargo.contract + spot, 0)
        volume[-1] = 3 * volume.sum() + 10
        most = volume[batch]
        most[: self._none], most[self._none + 1 : self._first_dear] = spot, cargo.contract[self._short]
        while not clock.over:
            held, rows, highs = self._held, self._with_rows, self._highs
            teu = most * self._is_full
            teu[key] = rest = volume - np.bincount(batch, teu)
            used, least = self._used_by @ teu, rest - most[key]
            highs.changeColsBounds(
                len(held),
                np.arange(len(held)),
                np.zeros(len(held)),
                np.minimum(most[held], rest[batch[held]]),
            )
            lower, upper = (
                np.append(self._lower - used, least[rows]),
                np.append(self._upper - used, rest[rows]),
            )
            highs.changeRowsBounds(len(lower), np.arange(len(lower)), lower, upper)
            if not self._solved(clock):
                return None
            solution = highs.getSolution()
            teu[held], prices = solution.col_value, -np.array(solution.row_dual)
            teu[key] -= np.bincount(batch[held], teu[held], len(key))
            net_gain = self._gain - self._uses @ prices[:size]
            to_beat = net_gain[key]
            to_beat[rows] += prices[size:]
            rivals = held[(held >= self._first_path) & (batch[held] < self._none)]
            np.maximum.at(to_beat, batch[rivals], net_gain[rivals])
            regret = (net_gain - to_beat[batch]) * np.where(self._is_full, -1, 1) * self._is_out
            if (regret * (regret > WORTH_ADDING)) @ most > slight / 10:
                wanted = np.flatnonzero(regret > WORTH_ADDING)
                self._hold(wanted[np.argsort(-regret[wanted], kind="stable")[:size]])
                continue
            self._duals, self._teu = self._rows.duals(prices), teu
            shortfall = teu[self._none + 1 : self._first_dear]
            stranded = (
                shortfall @ cargo.is_compulsory[self._short]
                + teu[self._first_dear : self._first_path] @ self._is_dear
            )
            value, load = self._fixed + float(self._gain @ teu), (self._used_by @ teu)[self._rows.room[0]]
            return Rerouted(value, load, self._duals, float(stranded) * (stranded > NEGLIGIBLE_TEU))
        return None

    def latest(self) -> Routed:
        """The last routing in full, to be rounded."""
        cargo, first = self._cargo, self._first_path
        net_gain = (self._gain - self._uses @ Rows.prices(self._duals))[first:]
        best = -least_by(self._batch[first:], -net_gain, self._none + 1)
        best[-1], teu, shortfall = 0, np.zeros(len(self._batch)), np.zeros(self._none)
        teu[: len(self._teu)] = self._teu
        shortfall[self._short] = teu[self._none + 1 : self._first_dear]
        leased = teu[self._first_dear : first][self._rows.balance]
        side, regret = (
            SideValues(shortfall, self._released, leased, np.zeros(0)),
            best[self._batch[first:]] - net_gain,
        )
        surplus = np.maximum(best[:-1], -cargo.prohibitive_loss)
        value = self._fixed + float(self._gain @ teu)
        return Routed(self._setup, value, np.inf, self._duals, self.paths, teu[first:], regret, surplus, side)

    def _solved(self, clock: Clock) -> bool:
        status = run_within(self._highs, clock)
        if status not in (Status.kOptimal, Status.kTimeLimit):
            # The program always has an optimum, so the old basis has led to numerical trouble.
            self._highs.clearSolver()
            status = run_within(self._highs, clock)
        if status not in (Status.kOptimal, Status.kTimeLimit):
            raise ArithmeticError(f"HiGHS could not route a simulated week ({status.name})")
        return status == Status.kOptimal

    def _hold(self, variables: np.ndarray) -> None:
        """Bring variables in, with a row for each batch whose key their bounds cannot protect."""
        batch, highs = self._batch[variables], self._highs
        key, row = self._key[batch], self._row_of[batch]
        entries = sparse.hstack(
            [self._uses[variables] - self._uses[key], _ones(row, len(self._with_rows))], format="csr"
        )
        nothing = np.zeros(len(variables))
        highs.addCols(
            len(variables), self._gain[key] - self._gain[variables], nothing, nothing, *_packed(entries)
        )
        self._held = np.append(self._held, variables)
        self._is_out[variables] = self._is_full[variables] = False

        batch = self._batch[self._held]
        count = np.bincount(batch, minlength=self._none + 1)
        is_capped = (self._key < self._first_path) & np.append(self._cargo.contract > 0, False)
        needs_row = count + is_capped > 1
        new = np.flatnonzero((needs_row & (self._row_of < 0))[:-1])
        self._row_of[new] = len(self._with_rows) + np.arange(len(new))
        entries = _ones(self._row_of[batch] - len(self._with_rows), len(new)).T.tocsr()
        highs.addRows(len(new), np.zeros(len(new)), np.zeros(len(new)), *_packed(entries))
        self._with_rows = np.append(self._with_rows, new)

    def _seek_paths(self) -> int:
        """Learn those that beat the known ones at the latest prices. Returns how many."""
        cargo, links, (room, box), first = self._cargo, self._links, self._duals, self._first_path
        net_gain = (self._gain - self._uses @ Rows.prices(self._duals))[first:]
        known = cargo.spot_rate + least_by(self._batch[first:], -net_gain, self._none + 1)[:-1]
        cutoff = np.minimum(known, cargo.worth) - cargo.terminal_cost(box) - 10 * WORTH_ADDING
        found = self._pricer.cheapest(links, room, cutoff)
        better = Columns(cargo, found.query, found.rides)
        if cargo.network.case.settings.balance_empties:
            better += EmptyPricer.under(cargo, links, room).paying_moves(box, 10 * WORTH_ADDING)
        self._learn(better)
        return len(better)

    def _learn(self, paths: Columns) -> None:
        if len(paths):
            self.paths += paths
            self._batch = np.append(self._batch, np.where(paths.is_laden, paths.batch, self._none))
            self._gain = np.append(self._gain, paths.gains(self._links))
            self._uses = sparse.vstack(
                [self._uses, self._rows.of_paths(paths)[:, : self._rows.shared]], format="csr"
            )
            self._used_by = self._uses.T


def _ones(columns: np.ndarray, width: int) -> sparse.csr_array:
    """A row for each of these, with a 1 in that column unless it is below 0."""
    rows = np.flatnonzero(columns >= 0)
    return sparse.csr_array((np.ones(len(rows)), (rows, columns[rows])), (len(columns), width))


def _packed(matrix: sparse.csr_array) -> tuple[int, np.ndarray, np.ndarray, np.ndarray]:
    return matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
