"""Seeded liner networks of any size, so that the benchmark needs no outside data.

Ports lie in regions along a trade corridor. Feeders tie each region's ports to its hubs, and trunk
services join the hubs. Demand follows port size, and is heavier in one direction.
"""

from __future__ import annotations

import argparse
import math
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from jcap_model import Call, Case, Lane, Port, Service, Settings, ShipType, save_case, solve
from jcap_model.case import WEEKDAYS

PORTS_IN_A_REGION, HUBS_IN_A_REGION = 20, 3
CAPACITIES = (800, 1500, 2800, 5000, 8500, 14000)
TEU_FOR_A_PORT = 1100
GROWTH = ((12, 40), (25, 200), (50, 800), (100, 3500), (200, 10000))
"""Ports and lanes of the standard series."""


def generate(ports: int, lanes: int, seed: int = 0, limited_share: float = 0.2) -> Case:
    """`limited_share` of the lanes have a transit limit. The case always has a plan."""
    random = np.random.default_rng([seed, ports, lanes])
    regions = max(2, round(ports / PORTS_IN_A_REGION))
    region = np.arange(ports) % regions
    is_hub = np.arange(ports) < regions * min(HUBS_IN_A_REGION, max(1, ports // regions // 4))
    position = random.normal(0, 1.3, (ports, 2)) + np.outer(region, [min(12, 28 / (regions - 1)), 0])
    size = random.lognormal(0, 0.7, ports) * np.where(is_hub, 5, 1)
    days_apart = np.linalg.norm(position[:, None] - position, axis=2)
    case = Case(
        name=f"generated-{ports}-{lanes}",
        settings=Settings(confidence=0.7, storage_cost=10, max_transshipments=2),
        ports=tuple(_port(random, number) for number in range(ports)),
        ship_types=tuple(map(_ship_type, CAPACITIES)),
        services=tuple(
            _service(number, rotation, days_apart, trunk)
            for number, (rotation, trunk) in enumerate(_rotations(random, region, is_hub, position), 1)
        ),
        lanes=_spot_lanes(random, lanes, size, region, days_apart),
    )
    return _with_contracts(case, random, limited_share)


def _name(port: int) -> str:
    return f"P{port + 1:03}"


def _port(random: np.random.Generator, number: int) -> Port:
    handling, transship = int(random.integers(40, 140)), int(random.integers(10, 50))
    return Port(
        port=_name(number),
        laden_handling=handling,
        laden_transship_handling=transship,
        empty_handling=round(0.7 * handling),
        empty_transship_handling=round(0.7 * transship),
        free_days_export=int(random.choice([0, 0, 2])),
        free_days_transship=int(random.choice([0, 0, 3])),
    )


def _ship_type(capacity: int) -> ShipType:
    return ShipType(
        ship_type=f"{capacity} TEU",
        capacity=capacity,
        sailing_cost=round(110 * capacity**-0.32, 2),
        daily_cost=round(18 * capacity**0.84),
    )


def _rotations(
    random: np.random.Generator, region: np.ndarray, is_hub: np.ndarray, position: np.ndarray
) -> list[tuple[list[int], bool]]:
    """Each with whether it is a trunk service."""
    regions = int(region.max()) + 1
    hubs = [np.flatnonzero(is_hub & (region == own)) for own in range(regions)]
    rotations = []
    for own in range(regions):
        outports = np.flatnonzero(~is_hub & (region == own))
        around = position[outports] - position[region == own].mean(axis=0)
        outports = outports[np.argsort(np.arctan2(around[:, 1], around[:, 0]))]
        for group in np.array_split(outports, math.ceil(len(outports) / 5)):
            rotations.append(([*random.permutation(hubs[own])[:2].tolist(), *group.tolist()], False))
    for _ in range(max(2, round(len(region) / 9))):
        visited = np.sort(random.permutation(regions)[: random.integers(2, 6)])
        outward = [hub for own in visited for hub in random.permutation(hubs[own])[:2].tolist()]
        homeward = [int(random.choice(hubs[own])) for own in visited[-2:0:-1]]
        rotations.append((outward + homeward, True))
    return rotations


def _service(number: int, rotation: list[int], days_apart: np.ndarray, trunk: bool) -> Service:
    sailing = np.maximum(1, days_apart[rotation, np.roll(rotation, -1)].round())
    sailing[-1] += -(sailing.sum() + len(rotation)) % 7
    calls = (
        Call(port=_name(p), dwell_days=1, sailing_days=int(days))
        for p, days in zip(rotation, sailing, strict=True)
    )
    capacities = CAPACITIES[2:] if trunk else CAPACITIES[:4]
    return Service(
        service=f"S{number:02}", calls=tuple(calls), ship_types=tuple(f"{teu} TEU" for teu in capacities)
    )


def _spot_lanes(
    random: np.random.Generator, count: int, size: np.ndarray, region: np.ndarray, days_apart: np.ndarray
) -> tuple[Lane, ...]:
    headhaul = np.where(region[:, None] < region, 1.6, 1.0)
    pull = np.outer(size, size) * headhaul * random.lognormal(0, 0.8, days_apart.shape)
    np.fill_diagonal(pull, 0)
    origins, destinations = np.unravel_index(np.sort(np.argsort(-pull, axis=None)[:count]), pull.shape)
    weekly = pull[origins, destinations] * TEU_FOR_A_PORT * len(size) / pull[origins, destinations].sum()
    lanes = []
    for origin, destination, teu in zip(origins.tolist(), destinations.tolist(), weekly, strict=True):
        rate = (550 + 45 * days_apart[origin, destination]) * headhaul[origin, destination] ** 0.5
        rate = round(rate * random.lognormal(0, 0.2))
        mean = np.append(teu * random.dirichlet(np.full(5, 8.0)), [0, 0]).round(1)
        lanes.append(
            Lane(
                origin=_name(origin),
                destination=_name(destination),
                contract_rate=round(0.8 * rate),
                spot_rate=rate,
                spot_mean=tuple(mean.tolist()),
                spot_sd=tuple((0.3 * mean).round(2).tolist()),
            )
        )
    return tuple(lanes)


def _with_contracts(case: Case, random: np.random.Generator, limited_share: float) -> Case:
    """Put under contract part of what some set-up can carry, with limits that it nearly just meets."""
    services = tuple(
        replace(s, ship_types=(s.ship_types or ())[2:3], departure_days=(WEEKDAYS[random.integers(7)],))
        for s in case.services
    )
    rich = tuple(replace(lane, spot_rate=10_000) for lane in case.lanes)
    flows = solve(replace(case, services=services, lanes=rich), time_limit=math.inf).allocation
    carried = Counter(flows.groupby(["origin", "destination", "day"])["teu"].sum().to_dict())
    slowest = flows.groupby(["origin", "destination"])["transit_days"].max().to_dict()
    lanes = []
    for lane in case.lanes:
        ends, limited, slack = (
            (lane.origin, lane.destination),
            random.random() < limited_share,
            random.integers(4),
        )
        contract = tuple(int(0.45 * carried[(*ends, day)]) for day in WEEKDAYS)
        spot = tuple(round(mean - teu, 1) for mean, teu in zip(lane.spot_mean, contract, strict=True))
        limit = int(slowest[ends] + slack) if limited and ends in slowest else None
        lanes.append(replace(lane, contract=contract, spot_mean=spot, max_transit_days=limit))
    return replace(case, lanes=tuple(lanes))


def write_series(folder: Path, seed: int = 0) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for ports, lanes in GROWTH:
        save_case(generate(ports, lanes, seed), folder / f"generated-{ports:03}-{lanes}.json")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write the standard series of generated cases.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    write_series(arguments.folder, arguments.seed)
