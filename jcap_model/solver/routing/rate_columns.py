"""The choice of spot rates in the routing problem, where a lane may mix them.

An *offer* is a level with some of its days. Its column puts their whole spot volume into the batches' rows,
and a further row lets each lane's offers add up to one. They are generated as paths are.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from jcap_model.network.cargo import Cargo
from jcap_model.solver.routing.rows import Rows

SETS_OF_DAYS = 2**7


class Offers:
    def __init__(self, cargo: Cargo, rows: Rows, highs: Any, declined: np.ndarray) -> None:
        """HiGHS must have just these rows, and gets one more for each lane.

        A lane of a tender has no offers as far as that is declined, by its column among the `declined`.
        """
        self._cargo, self._highs, lanes = cargo, highs, len(cargo.price_levels.lanes)
        self._rows = rows
        self._known = np.zeros((len(cargo.price_levels), SETS_OF_DAYS), bool)
        self._known[:, 0] = True
        if lanes:
            tender = cargo.tenders.of_lane[cargo.price_levels.lanes]
            columns, starts = declined[tender[tender >= 0]], np.cumsum(tender >= 0) - (tender >= 0)
            entries = len(columns), starts, columns, np.ones(len(columns))
            highs.addRows(lanes, np.full(lanes, -np.inf), np.ones(lanes), *entries)

    def add_best(self, cost: np.ndarray) -> np.ndarray:
        """Add each lane's best offer at these costs of a TEU by batch, if it is new. Returns their gains."""
        price_levels = self._cargo.price_levels
        pays = price_levels.cell_rate > cost[price_levels.cell_batch]
        days, levels = (
            price_levels.by_level(pays << price_levels.cell_day).astype(int),
            price_levels.best(price_levels.earnings(cost)),
        )
        levels = levels[~self._known[levels, days[levels]]]
        self._known[levels, days[levels]] = True
        column = np.full(len(price_levels), -1)
        column[levels] = each = np.arange(len(levels))
        cells = np.flatnonzero(pays & (column[price_levels.cell_level] >= 0))
        own, batch, teu = (
            column[price_levels.cell_level[cells]],
            price_levels.cell_batch[cells],
            price_levels.cell_teu[cells],
        )
        # The paths credit every box with the highest rate.
        gains = np.bincount(
            own, teu * (price_levels.cell_rate[cells] - self._cargo.spot_rate[batch]), len(levels)
        )
        rows = np.append(self._rows.batches[batch], self._rows.count + price_levels.owner[levels])
        entries = sparse.csr_array(
            (np.append(-teu, np.ones(len(levels))), (np.append(own, each), rows)),
            (len(levels), self._highs.getNumRow()),
        )
        matrix = entries.nnz, entries.indptr[:-1], entries.indices, entries.data
        self._highs.addCols(len(levels), -gains, np.zeros(len(levels)), np.full(len(levels), 2.0), *matrix)
        return gains
