"""Demand as arrays. A *batch* is one lane's cargo of one collection day.

Contract and spot boxes of a batch cost the same to move, so the solvers route them together.
"""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy

import numpy as np

from jcap_model.case.records import transshipment_limit
from jcap_model.network.graph import Network
from jcap_model.network.lane_groups import LaneGroups
from jcap_model.network.price_levels import PriceLevels
from jcap_model.network.tenders import OpenTenders
from jcap_model.network.timetable import transit_limit

NO_TRANSIT_LIMIT = 10**6


class Cargo:
    """Where a lane's rate is still to be chosen, its spot demand is in `price_levels` and not in `spot`.

    Its `spot_rate` and its `volume` are then the highest that they can be.
    """

    def __init__(self, network: Network) -> None:
        case, lanes = network.case, network.case.lanes
        self.network = network
        self.lane_count = len(lanes)
        self.origin = np.array([network.port_number[lane.origin] for lane in lanes], dtype=int)
        self.destination = np.array([network.port_number[lane.destination] for lane in lanes], dtype=int)
        self.box = np.array([network.box_types.index(lane.box_type) for lane in lanes], dtype=int)
        self.groups = LaneGroups(network, self.destination, self.box)
        self.handling = network.laden_handling[self.box, [self.origin, self.destination]].sum(axis=0)
        self.handling += network.money([lane.other_cost for lane in lanes])
        limits = [transit_limit(case.settings, lane.max_transit_days or NO_TRANSIT_LIMIT) for lane in lanes]
        self.max_days = np.minimum(np.array(limits, dtype=float), NO_TRANSIT_LIMIT)
        self.max_rides = np.array([self._most_rides(transshipment_limit(case, lane)) for lane in lanes], int)
        self.max_empty_rides = self._most_rides(transshipment_limit(case, None))
        self.most_rides = int(self.max_rides.max(initial=1))
        self.timed = bool((self.max_days < NO_TRANSIT_LIMIT).any())

        contract = np.array([lane.contract for lane in lanes], dtype=float).reshape(-1, 7)
        spot = network.spot_limits.astype(float)
        self.lane, self.day = np.nonzero(contract + spot)
        self.batch_count = len(self.lane)
        self.contract, self.spot = contract[self.lane, self.day], spot[self.lane, self.day]
        self.contract_rate = network.money([lane.contract_rate for lane in lanes])[self.lane]
        self.spot_rate = network.money([lane.spot_rate for lane in lanes])[self.lane]
        self.may_fall_short = np.array([lane.shortfall_penalty is not None for lane in lanes], bool)[
            self.lane
        ]
        penalty = network.money([lane.shortfall_penalty or 0 for lane in lanes])[self.lane]
        self.shortfall_loss = self.contract_rate + penalty
        self.contract_revenue = float(self.contract @ self.contract_rate)
        self.volume = self.contract + self.spot
        self.revenue_on_offer = float(self.contract_revenue + self.spot @ self.spot_rate)
        self.mean_rate = self.revenue_on_offer / max(1.0, self.volume.sum())
        self._batch_of = np.full((self.lane_count, 7), -1)
        self._batch_of[self.lane, self.day] = np.arange(self.batch_count)
        self.price_levels = PriceLevels(case, self._batch_of, network.money)
        self.spot[self.price_levels.cell_batch] = 0
        np.maximum.at(self.spot_rate, self.price_levels.cell_batch, self.price_levels.cell_rate)
        self.tenders = OpenTenders(case, self.lane)
        self.is_compulsory = (self.contract > 0) & ~self.may_fall_short & (self.tenders.of_batch < 0)
        self.prohibitive_loss = self._prohibitive_loss()
        self.shortfall_loss[~self.may_fall_short] = self.prohibitive_loss
        # Above this cost, none of a batch is worth carrying.
        self.worth = np.maximum(self.spot_rate, (self.contract > 0) * self.shortfall_loss)

    @property
    def effort(self) -> int:
        """What a step of the solver costs, in batches with an overhead, whatever the machine."""
        return self.batch_count + 300

    @property
    def rounds_badly(self) -> bool:
        """With weights, plugs or tenders, the best plan in whole TEU is well below the best in fractions."""
        return len(self.network.limits) > 1 or self.tenders.count > 0

    def _prohibitive_loss(self) -> float:
        """Charged for leaving compulsory cargo behind, so that a search can pass through such set-ups."""
        net = self.network
        dearest_ride = (net.ride_legs @ net.leg_cost.max(axis=1)).max() + net.transfer_cost.max(initial=0)
        dearest_rate = max(self.spot_rate.max(initial=0), self.shortfall_loss.max(initial=0))
        slot_price = net.releases.gain / net.releases.use[:, 0].max(axis=1)
        dearest_ride += slot_price.sum() + net.empty_surcharge.max() + net.extra_transfer_cost.max(initial=0)
        dearest_ride += net.lease_cost[net.lease_cost < np.inf].max(initial=0)
        lifts = self.handling.max() / 2 + net.empty_handling.max() + net.empty_transshipment.max()
        # One TEU may be all that calls for a service that need not sail otherwise.
        opening = net.weekly_cost[(net.option_allowed & ~net.option_sails).any(axis=1)].max(initial=0)
        opening += net.quota_price[net.quota_is_priced].sum() * net.quota_usage.max(initial=0)
        binding = self.contract * ~self.may_fall_short
        # Nor may a tender pay by leaving one of its boxes behind.
        opening += self.tenders.total(self.contract * self.shortfall_loss + self.volume * self.spot_rate).max(
            initial=0
        )
        return float(100 * (dearest_rate + dearest_ride + lifts + 1) + 2 * opening * binding.any())

    def at_levels(self, levels: np.ndarray) -> Cargo:
        """The same batches with no rate left to choose. `levels` has one for each lane with a choice."""
        price_levels, priced = self.price_levels, copy(self)
        priced.price_levels = PriceLevels(
            self.network.case, np.full_like(self._batch_of, -1), self.network.money
        )
        cells = levels[price_levels.owner[price_levels.cell_level]] == price_levels.cell_level
        priced.spot = self.spot + np.bincount(
            price_levels.cell_batch, cells * price_levels.cell_teu, self.batch_count
        )
        priced.spot_rate = self.spot_rate.copy()
        priced.spot_rate[price_levels.cell_batch] = price_levels.rate[
            levels[price_levels.owner[price_levels.cell_level]]
        ]
        priced.worth = np.maximum(priced.spot_rate, (self.contract > 0) * self.shortfall_loss)
        return priced

    def levels_for(self, carried: np.ndarray) -> np.ndarray:
        """The levels at which these TEU by batch are all on offer, and earn most."""
        price_levels, batch = self.price_levels, self.price_levels.cell_batch
        beyond_contract = np.maximum(0, carried - self.contract)
        needed = np.bincount(self.lane, beyond_contract, self.lane_count)[
            price_levels.lanes[price_levels.owner]
        ]
        fits = (
            price_levels.by_level(np.minimum(beyond_contract[batch], price_levels.cell_teu)) >= needed - 1e-5
        )
        # Spot boxes take the place of contract boxes that would lose less by staying behind.
        in_place = np.minimum(carried[batch], price_levels.cell_teu) - beyond_contract[batch]
        swaps = price_levels.by_level(
            in_place * np.maximum(0, price_levels.cell_rate - self.shortfall_loss[batch])
        )
        return price_levels.best(
            np.where(fits, needed * price_levels.rate + swaps, price_levels.volume - 1e12)
        )

    def contract_in(self, carried: np.ndarray) -> np.ndarray:
        """How many of these TEU by batch had best be contract boxes, once the rates are chosen."""
        spot_first = self.may_fall_short & (self.spot_rate > self.shortfall_loss)
        return np.where(spot_first, np.maximum(0, carried - self.spot), np.minimum(carried, self.contract))

    def without(self, declined: Sequence[bool]) -> Cargo:
        """The same batches with no tender left open. Those of the declined ones have no volume."""
        if not self.tenders.count:
            return self
        left, kept = copy(self), ~np.append(declined, False).astype(bool)[self.tenders.of_lane]
        left.tenders = OpenTenders(self.network.case, self.lane, is_open=False)
        left.contract, left.spot = self.contract * kept[self.lane], self.spot * kept[self.lane]
        left.is_compulsory = (left.contract > 0) & ~self.may_fall_short
        left.contract_revenue = float(left.contract @ self.contract_rate)
        left.price_levels = self.price_levels.only_on(kept)
        return left

    def with_spot(self, spot: np.ndarray) -> Cargo:
        """The same batches with less spot demand. `volume` stays, as the most that each can be."""
        reduced = copy(self)
        reduced.spot = spot
        return reduced

    def with_enquiries(
        self, lane: np.ndarray, day: np.ndarray, rates: np.ndarray | None = None, spot: np.ndarray | float = 0
    ) -> Cargo:
        """Further batches: by default of no volume, at a rate that outbids all but compulsory cargo."""
        rate, asked = self.prohibitive_loss / 4 if rates is None else rates, copy(self)
        added: dict[str, np.ndarray | float] = {
            "lane": lane,
            "day": day,
            "spot_rate": rate,
            "worth": rate,
            "shortfall_loss": rate,
            "spot": spot,
            "volume": spot,
        }
        for name in (*added, "contract", "contract_rate", "may_fall_short"):
            old = getattr(self, name)
            setattr(
                asked, name, np.append(old, np.broadcast_to(added.get(name, 0), len(lane)).astype(old.dtype))
            )
        asked.batch_count += len(lane)
        asked.tenders = OpenTenders(self.network.case, asked.lane)
        return asked

    def terminal_cost(self, box_value: np.ndarray) -> np.ndarray:
        """By batch: handling at both ends, plus a box's value at the origin less that at the destination."""
        leaving, arriving = box_value[self.box, self.origin], box_value[self.box, self.destination]
        return (self.handling + leaving - arriving)[self.lane]

    def earnings(self, cost: np.ndarray) -> float:
        """The most that the batches earn if a TEU of each costs `cost` to carry and room is no object."""
        spot = self.spot @ np.maximum(0, self.spot_rate - cost)
        if self.price_levels:
            spot += self.price_levels.highest(self.price_levels.earnings(cost)).sum()
        earned = float(spot + self.contract_revenue - self.contract @ np.minimum(cost, self.shortfall_loss))
        return (
            earned - float(np.minimum(0, self.tender_earnings(cost)).sum()) if self.tenders.count else earned
        )

    def tender_earnings(self, cost: np.ndarray) -> np.ndarray:
        """Likewise by tender, if it is taken."""
        contract = self.contract * (self.contract_rate - np.minimum(cost, self.shortfall_loss))
        earned = self.tenders.total(contract + self.spot * np.maximum(0, self.spot_rate - cost))
        if levels := self.price_levels:
            earned += self.tenders.total_of_lanes(levels.lanes, levels.highest(levels.earnings(cost)))
        return earned

    def _most_rides(self, transshipments: int | None) -> int:
        # Boarding one call twice never pays: the loop between can be cut out.
        calls = self.network.call_count
        return calls if transshipments is None else min(calls, transshipments + 1)
