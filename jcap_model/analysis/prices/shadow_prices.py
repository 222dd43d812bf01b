"""Marginal values of a routing: read from its duals, then confirmed by re-solving with one TEU more.

Duals alone can mislead. Two legs filled by the same cargo share one price between them, though a
slot on just one of them is worth nothing.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from jcap_model.analysis.what_if import network_for
from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import WEEK
from jcap_model.plan import Plan
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.columns import Columns
from jcap_model.solver.routing.link_costs import link_costs
from jcap_model.solver.routing.pricing import LadenPricer
from jcap_model.solver.routing.router import NEGLIGIBLE_TEU, Routed, Router
from jcap_model.solver.warm_start import columns_of


class ShadowPrices:
    def __init__(self, plan: Plan, clock: Clock) -> None:
        self.network, (self._setup,) = network_for(plan.case, plan.choices)
        self.cargo, self._clock, self.all_confirmed = Cargo(self.network), clock, True
        self.links = link_costs(self.network, self._setup)
        self._route(self.cargo, columns_of(self.cargo, plan))
        self.duals = self._base.duals

    def _route(self, cargo: Cargo, known: Columns) -> None:
        self._router = Router(cargo)
        self._router.learn(Columns(cargo, known.batch, known.rides))
        routed = self._router.route(self._setup, Clock(math.inf))
        assert routed is not None
        self._base: Routed = routed
        self._bounds = self._router.rows.bounds(self.links)

    def _gain(self, rows: list[int], lower: list[float], upper: list[float]) -> float | None:
        """The change in profit when these rows' bounds move. None if out of time, or impossible."""
        routed = self._moved(rows, lower, upper)
        return None if routed is None or routed.stranded else routed.value - self._base.value

    def _moved(self, rows: list[int], lower: list[float], upper: list[float]) -> Routed | None:
        routed = None
        if not self._clock.over:
            old = [bound[rows] for bound in self._bounds]
            self._router.set_rows(np.array(rows), old[0] + lower, old[1] + upper)
            # Its ceiling knows nothing of the moved bounds, so it must not end the search for paths.
            routed = self._router.route(self._setup, self._clock, slack=-math.inf)
            self._router.set_rows(np.array(rows), *old)
        self.all_confirmed &= not self._clock.over
        return None if self._clock.over else routed

    def room_values(self) -> np.ndarray:
        """By limit and leg, for one more slot, or one more of the limit's own unit."""
        unit, rows = self.network.limit_unit, self._router.rows.room
        values = self.duals.room * self.links.sails[self.network.call_service] / unit[:, None]
        for at in np.argsort(-values, axis=None)[: np.count_nonzero(values > 1e-9)].tolist():
            limit, leg = divmod(at, values.shape[1])
            if (gain := self._gain([rows[limit, leg]], [0], [1 / unit[limit]])) is not None:
                values[limit, leg] = max(0.0, gain)
        return values

    def box_values(self) -> np.ndarray:
        """By box type and port; of several types, not a number where the port has no cargo in it.

        Unless it can be leased, a box only moves, so it is brought free from where it is worth least.
        """
        net, rows, prices = self.network, self._router.rows.balance, self.duals.box
        cargo, values = self.cargo, np.full(prices.shape, 0.0 if len(prices) == 1 else np.nan)
        for ends in (cargo.origin, cargo.destination):
            values[cargo.box[cargo.lane], ends[cargo.lane]] = 0
        if not net.case.settings.balance_empties:
            return values
        # A box can be brought only where there are slots, and a feeder goes only one way.
        sails = net.along_rides(self.links.slots <= 0) == 0
        rides = net.call_port[net.ride_board[sails]], net.call_port[net.ride_alight[sails]]
        _, group = connected_components(
            coo_array((np.ones(len(rides[0])), rides), (net.port_count,) * 2), connection="strong"
        )
        for box, port in np.argwhere(values == 0).tolist():
            connected = np.flatnonzero((group == group[port]) & ~np.isnan(values[box]))
            source = int(connected[prices[box, connected].argmin()])
            if net.lease_cost[box] < np.inf:
                gain = self._gain([rows[box, port]], [1], [1])
                values[box, port] = prices[box, port] if gain is None else gain
            elif source != port:
                gain = self._gain(rows[box, [port, source]].tolist(), [1, -1], [1, -1])
                values[box, port] = prices[box, port] - prices[box, source] if gain is None else gain
        return values

    def spot_given_room(self) -> np.ndarray:
        """By batch, what would be carried if no ship were ever full. Empty boxes then have other values."""
        cargo, legs = self.cargo, self._router.rows.room
        sails = self.links.sails[self.network.call_service]
        self._router.set_rows(legs, self._bounds[0][legs], np.where(sails, np.inf, self.links.room))
        routed = self._router.route(self._setup, Clock(math.inf), slack=-math.inf)
        self._router.set_rows(legs, self._bounds[0][legs], self._bounds[1][legs])
        assert routed is not None
        carried = routed.columns.by_batch(routed.teu)
        return (carried + routed.side.shortfall - cargo.contract).round()

    def lowest_rates(self, collects: np.ndarray) -> np.ndarray:
        """What one more TEU of each lane costs the rest of the plan. Call this last.

        It is collected on the best of the days that `collects` marks for the lane, or of all if none.
        """
        cargo, lanes = self.cargo, np.arange(self.cargo.lane_count)
        every_day = cargo.with_enquiries(np.repeat(lanes, 7), np.tile(WEEK, len(lanes)))
        cost = LadenPricer(every_day).least_costs(self.links, self.duals)[cargo.batch_count :].reshape(-1, 7)
        cost[~collects & collects.any(axis=1, keepdims=True)] = np.inf
        rates = cost.min(axis=1)
        if not self._clock.over:
            asked = cargo.with_enquiries(lanes, cost.argmin(axis=1))
            self._route(asked, self._base.columns)
            rows = self._router.rows.batches[cargo.batch_count :]
            for lane in np.flatnonzero(np.isfinite(rates)).tolist():
                if routed := self._moved([rows[lane]], [0], [1]):
                    # Contract cargo may leave tonnes or plugs for only a part of it.
                    carried = routed.teu[routed.columns.batch == cargo.batch_count + lane].sum()
                    fits = carried > 1 - NEGLIGIBLE_TEU and not routed.stranded
                    rates[lane] = asked.spot_rate[-1] + self._base.value - routed.value if fits else np.inf
        self.all_confirmed &= not self._clock.over
        return np.where(np.isfinite(rates), rates, np.nan)
