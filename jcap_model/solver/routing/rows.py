"""The rows of the routing problem, for every linear program that is built on it."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from jcap_model.network.cargo import Cargo
from jcap_model.solver.routing.columns import Columns
from jcap_model.solver.routing.link_costs import Duals, LinkCosts


class Rows:
    """Their numbers: `room` by limit and leg, `balance` by box type and port, and then `batches`.

    The first two kinds tie the batches together, and are the `shared` rows.
    """

    def __init__(self, cargo: Cargo) -> None:
        self._cargo, (room, box) = cargo, Duals.zero(cargo.network)
        self.shared, self.count = room.size + box.size, room.size + box.size + cargo.batch_count
        self.room = np.arange(room.size).reshape(room.shape)
        self.balance = np.arange(room.size, self.shared).reshape(box.shape)
        self.batches = np.arange(self.shared, self.count)

    def bounds(self, links: LinkCosts | None) -> tuple[np.ndarray, np.ndarray]:
        """With no set-up there is no room."""
        cargo = self._cargo
        lower, upper = np.full(self.count, -np.inf), np.full(self.count, np.inf)
        upper[self.room] = links.room if links else 0
        if cargo.network.case.settings.balance_empties:
            # Leased boxes go back wherever they are spare.
            upper[self.balance], lower[self.balance[cargo.network.lease_cost == np.inf]] = 0, 0
        lower[self.batches], upper[self.batches] = cargo.contract, cargo.contract + cargo.spot
        return lower, upper

    def duals(self, prices: np.ndarray) -> Duals:
        """From a price for each row."""
        return Duals(
            np.maximum(0, prices[self.room]),
            np.clip(prices[self.balance], *self._cargo.network.box_value_range()),
        )

    @staticmethod
    def prices(duals: Duals) -> np.ndarray:
        """For each shared row."""
        return np.append(duals.room, duals.box)

    def of_paths(self, columns: Columns) -> sparse.csr_array:
        """The columns' entries, transposed."""
        legs, count = columns.legs(), len(columns)
        further = [legs * use[:, None] for use in columns.use.T[1:]]
        each, laden = np.arange(count), np.flatnonzero(columns.is_laden)
        ends = self.balance[columns.box, np.stack(columns.ends)].ravel() - self.room.size
        balance = sparse.csr_array(
            (np.repeat([1.0, -1.0], count), (np.tile(each, 2), ends)), (count, self.balance.size)
        )
        batches = sparse.csr_array(
            (np.ones(len(laden)), (laden, columns.batch[laden])), (count, len(self.batches))
        )
        return sparse.hstack([legs, *(block.tocsr() for block in further), balance, batches], format="csr")

    def of_releases(self) -> sparse.csr_array:
        """Likewise."""
        releases = self._cargo.network.releases
        entries = sparse.csr_array(releases.use.reshape(len(releases), self.room.size))
        entries.resize(len(releases), self.count)
        return entries

    def filling(self, rows: np.ndarray) -> sparse.csr_array:
        """Columns that each add 1 to one of these rows and move no box, transposed."""
        count = rows.size
        return sparse.csr_array((np.ones(count), (np.arange(count), rows.ravel())), (count, self.count))
