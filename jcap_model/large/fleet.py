"""Ship types for all services that stay within the fleet."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from jcap_model.highs import Status, new_highs, pass_model
from jcap_model.network import Network


def ships_within_fleet(network: Network, merit: np.ndarray) -> tuple[int, ...] | None:
    """The allowed types of most total merit (by service and type), or None if the fleet is too small for any."""
    favourites = tuple(np.where(network.ship_allowed, merit, -np.inf).argmax(axis=1).tolist())
    if not network.fleet_excess(favourites):
        return favourites
    service, ship = np.nonzero(network.ship_allowed)
    count, each, ones = network.service_count, np.arange(len(ship)), np.ones(len(ship))
    entries = (
        np.append(ones, network.ships_needed[service]),
        (np.append(service, count + ship), np.tile(each, 2)),
    )
    matrix = sparse.csc_array(entries, (count + len(network.capacity), len(ship)))
    rows = (
        np.append(np.ones(count), np.zeros_like(network.available)),
        np.append(np.ones(count), network.available),
    )
    highs = new_highs(mip_rel_gap=0.01)
    pass_model(highs, merit[service, ship], matrix, (0 * ones, ones), rows, whole=True)
    highs.run()
    if highs.getModelStatus() != Status.kOptimal:
        return None
    return tuple(ship[np.array(highs.getSolution().col_value) > 0.5].tolist())


def roomiest_ships(network: Network) -> np.ndarray:
    """A merit under which contract cargo is most likely to fit."""
    return np.outer(np.diff(network.first_call), np.log(network.capacity / network.capacity.min()))
