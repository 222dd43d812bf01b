"""An option for every service, within the quotas."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from jcap_model.network.graph import Network
from jcap_model.solver.highs import LEAN_MIP, Status, new_highs, pass_model


def options_within_quotas(
    network: Network,
    merit: np.ndarray,
    rules: Sequence[tuple[np.ndarray, float]] = (),
    is_money: bool = False,
) -> tuple[int, ...] | None:
    """The options of most total merit [S, W], or None if none fit. `rules` are a usage and a limit.

    If the merit `is_money`, it pays for going beyond the quotas that have a price.
    """
    net, price = network, network.quota_price if is_money else only_hard_limits(network)
    favourites = tuple(np.where(net.option_allowed, merit, -np.inf).argmax(axis=1).tolist())
    within_rules = all(usage[net.services, favourites].sum() <= limit for usage, limit in rules)
    is_beyond = net.quota_usage[net.services, favourites].sum(axis=0) > net.quota_limit
    if within_rules and not price[is_beyond].any():
        return favourites
    return assign_options(net, net.option_allowed, merit, price, rules)


def only_hard_limits(network: Network) -> np.ndarray:
    """Prices for `assign_options`, where costs are no object."""
    return np.where(network.quota_is_priced, 0, np.inf)


def assign_options(
    network: Network,
    allowed: np.ndarray,
    merit: np.ndarray,
    excess_price: np.ndarray,
    rules: Sequence[tuple[np.ndarray, float]] = (),
) -> tuple[int, ...] | None:
    """Maximise Σ merit − Σ price × excess over each quota. An infinite price allows none."""
    may_exceed = excess_price < np.inf
    most_excess, excess_price = np.where(may_exceed, np.inf, 0), np.where(may_exceed, excess_price, 0)
    service, option = np.nonzero(allowed)
    each, ones, count = np.arange(len(option)), np.ones(network.service_count), len(most_excess)
    one_option = sparse.coo_array((np.ones(len(option)), (service, each)), (len(ones), len(option) + count))
    usage = np.vstack([network.quota_usage[service, option].T, *(rule[service, option] for rule, _ in rules)])
    matrix = sparse.vstack([one_option, np.hstack([usage, -np.eye(len(usage), count)])])
    columns = np.zeros(len(option) + count), np.append(np.ones(len(option)), most_excess)
    limits = np.append(network.quota_limit, [limit for _, limit in rules])
    rows = np.append(ones, np.full(len(limits), -np.inf)), np.append(ones, limits)
    # Counted from each service's best, so that the solver's gap is one of what is at stake.
    gains = (merit - np.where(allowed, merit, -np.inf).max(axis=1, keepdims=True))[service, option]
    highs = new_highs(mip_rel_gap=1e-3, **LEAN_MIP)
    pass_model(highs, np.append(gains, -excess_price), matrix, columns, rows, whole=True)
    highs.run()
    if highs.getModelStatus() != Status.kOptimal:
        return None
    return tuple(option[np.array(highs.getSolution().col_value)[each] > 0.5].tolist())


def roominess(network: Network) -> np.ndarray:
    """A merit under which contract cargo is most likely to fit, and then to be in time."""
    room = np.diff(network.first_call)[:, None] * np.log1p(network.capacity)
    return room - 0.01 * network.by_option(lambda _, option: option.ships)
