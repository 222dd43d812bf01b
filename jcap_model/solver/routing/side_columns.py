"""The columns of the routing problem that move no box."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from jcap_model.network.cargo import Cargo
from jcap_model.solver.routing.columns import shortfall_gain
from jcap_model.solver.routing.rows import Rows


class SideValues(NamedTuple):
    """Contract TEU left behind, by batch; slots released, by deal; TEU leased, by box type and port; and
    the share of each tender that is declined."""

    shortfall: np.ndarray
    released: np.ndarray
    leased: np.ndarray
    declined: np.ndarray


class SideColumns:
    """Their `gains`, upper bounds (`most`) and `entries`, in the order of SideValues."""

    def __init__(self, cargo: Cargo, rows: Rows, may_be_short: np.ndarray) -> None:
        """`may_be_short` is a mask of the batches that get a column."""
        net, releases, tenders = cargo.network, cargo.network.releases, cargo.tenders
        is_leased = np.broadcast_to(net.lease_cost[:, None] < np.inf, rows.balance.shape)
        every = np.ones(len(releases), bool), np.ones(tenders.count, bool)
        self._masks = SideValues(may_be_short, every[0], is_leased, every[1])
        # A declined tender fills its batches' rows, and loses what `base_revenue` counts for them.
        batch = np.flatnonzero(tenders.of_batch >= 0)
        filled = (cargo.contract + cargo.spot)[batch], (tenders.of_batch[batch], rows.batches[batch])
        self.gains = self.flat(
            SideValues(
                shortfall_gain(cargo),
                releases.gain,
                -net.lease_cost[:, None] * np.ones(is_leased.shape),
                tenders.total(cargo.contract * (cargo.spot_rate - cargo.contract_rate)),
            )
        )
        enough = np.full(is_leased.shape, cargo.volume.sum() + 2)
        self.most = self.flat(SideValues(cargo.contract, releases.most, enough, np.ones(tenders.count)))
        blocks = [
            rows.filling(rows.batches[may_be_short]),
            rows.of_releases(),
            -rows.filling(rows.balance[is_leased]),
            sparse.csr_array(filled, (tenders.count, rows.count)),
        ]
        self.entries = sparse.vstack(blocks, format="csr")

    def __len__(self) -> int:
        return len(self.gains)

    def flat(self, values: SideValues) -> np.ndarray:
        """By column."""
        return np.concatenate([own[mask] for own, mask in zip(values, self._masks, strict=True)])

    def values(self, by_column: np.ndarray) -> SideValues:
        """The reverse, with 0 for whatever has no column."""
        values, first = SideValues(*(np.zeros(mask.shape) for mask in self._masks)), 0
        for own, mask in zip(values, self._masks, strict=True):
            own[mask], first = by_column[first : first + mask.sum()], first + mask.sum()
        return values
