"""Aggregated demand: fewer batches, which rank set-ups much as the real ones do, for the search to work on.

Most lanes of a real network are tiny, yet each costs the solver as much as a large one. The large lanes are
kept. Of the tiny ones a sample is kept, scaled up so that each port's trade stays the same, and a small
lane's whole week is put on one day. No plan or bound is ever read from the result.
"""

from dataclasses import replace

import numpy as np

from jcap_model.case.demand import spot_limits
from jcap_model.network.cargo import NO_TRANSIT_LIMIT, Cargo
from jcap_model.network.graph import Network
from jcap_model.solver.parameters import PARAMETERS

# Lanes are sampled below the first, and put on one day below the second; in all TEU ÷ calls.
AGGREGATED_SIZES = (0.04, 0.2)


def aggregated(cargo: Cargo, coarseness: float = 1) -> Cargo:
    """The cargo itself, if aggregating would save little."""
    net, case, random = cargo.network, cargo.network.case, np.random.default_rng(0)
    if cargo.batch_count < PARAMETERS.least_batches_to_aggregate:
        return cargo
    contract, spot = np.array([lane.contract for lane in case.lanes], float), spot_limits(case).astype(float)
    volume, timed = (contract + spot).sum(axis=1), cargo.max_days < NO_TRANSIT_LIMIT
    # Whether such a lane can be in time decides whether a set-up is a plan at all.
    binding = timed & (np.bincount(cargo.lane, cargo.is_compulsory, cargo.lane_count) > 0)
    binding |= cargo.tenders.of_lane >= 0
    # Each further limit makes a routing slower, and calls for fewer batches.
    coarseness *= (1 + len(net.limits)) / 2
    tiny, small = coarseness * np.array(AGGREGATED_SIZES) * volume.sum() / net.first_call[len(case.services)]
    scale = _sample(cargo, volume, np.flatnonzero((volume > 0) & (volume < tiny) & ~binding), tiny, random)
    merged = (volume < small) & ~binding
    one_day = np.eye(7)[((contract + spot) / random.exponential(size=spot.shape)).argmax(axis=1)[merged]]
    for table in contract, spot:
        table[merged] = table[merged].sum(axis=1, keepdims=True) * one_day
        table[:] = np.round(table * scale[:, None])
    if np.count_nonzero(contract + spot) > PARAMETERS.largest_aggregate * cargo.batch_count:
        return cargo
    certain = {"spot_sd": (0.0,) * 7, "spot_distribution": "normal", "spot_history": None}
    lanes = tuple(
        replace(lane, contract=tuple(booked), spot_mean=tuple(offered), **certain)  # type: ignore[arg-type]
        for lane, booked, offered in zip(
            case.lanes, contract.astype(int).tolist(), spot.tolist(), strict=True
        )
        if any(booked) or any(offered)
    )
    settings = replace(case.settings, confidence_basis="day")
    return Cargo(Network(replace(case, settings=settings, lanes=lanes), net.options, net.unit))


def _sample(
    cargo: Cargo, volume: np.ndarray, lanes: np.ndarray, size: float, random: np.random.Generator
) -> np.ndarray:
    """By lane, a factor that takes each of `lanes` to `size` or to nothing.

    As in dithering, the next lane from the same origin or to the same destination makes up for each error.
    """
    scale, (exports, imports) = np.ones(len(volume)), np.zeros((2, *cargo.network.empty_handling.shape))
    for lane in random.permutation(lanes).tolist():
        origin, destination = ((cargo.box[lane], end[lane]) for end in (cargo.origin, cargo.destination))
        kept = size * (volume[lane] + exports[origin] + imports[destination] > size * random.random())
        scale[lane] = kept / volume[lane]
        exports[origin] += volume[lane] - kept
        imports[destination] += volume[lane] - kept
    return scale
