"""Ports' positions and routes between them, from the offline data of the `searoute` package.

Its own search can only avoid a canal, and then finds no way out of a port that lies in one. So its graph
is searched here, cut in the middle of each canal, and a route is joined at just the canals named.
Without `corrected`, the data is taken as it comes, which only `earlier_estimates.py` needs.
"""

from __future__ import annotations

from collections import Counter
from functools import cache, lru_cache
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import find_spec
from itertools import permutations, product
from pathlib import Path
from types import ModuleType
from typing import NamedTuple, cast

import numpy as np

from jcap_model.case import Port
from jcap_model.network.sea_corrections import CLOSED_PASSAGES, OTHER_CODES, PORTS

EARTH_RADIUS_MILES = 3440.1
KILOMETRES_A_MILE = 1.852
# Further from every sea lane than this, a position is more likely a slip than a port.
FURTHEST_FROM_A_LANE = 400
MOST_CANALS = 3


class Position(NamedTuple):
    latitude: float
    longitude: float


class SeaRoute(NamedTuple):
    miles: float
    points: tuple[Position, ...]


_CANAL_MIDDLES = {"Suez": Position(30.27, 32.47), "Panama": Position(9.12, -79.77)}


def position_of(port: Port, corrected: bool = True) -> Position | None:
    """As typed, or else from the UN/LOCODE. A port's name is never taken for a code."""
    if port.latitude is not None and port.longitude is not None:
        return Position(port.latitude, port.longitude)
    found = look_up(port.locode, corrected) if port.locode else None
    return found[1] if found else None


def look_up(locode: str, corrected: bool = True) -> tuple[str, Position] | None:
    """The port's name and position. None if the code is unknown, or listed for two places far apart."""
    entries = (known_ports() if corrected else _listed_ports()).get(locode.replace(" ", "").upper())
    if not entries or great_circle(np.array([at for _, at in entries]), entries[0][1]).max() > 30:
        return None
    return entries[0]


@cache
def known_ports() -> dict[str, list[tuple[str, Position]]]:
    ports = _listed_ports() | {code: [(name, Position(*at))] for code, (name, *at) in PORTS.items()}
    return ports | {code: ports[listed] for code, listed in OTHER_CODES.items()}


def countries() -> dict[str, str]:
    """The two letters that most of a country's codes begin with, by its name."""
    pairs = Counter((facts["cty"], facts["port"][:2]) for facts in _data("ports_dict").node_list.values())
    return dict(pair for pair, _ in reversed(pairs.most_common()))


@cache
def _listed_ports() -> dict[str, list[tuple[str, Position]]]:
    ports: dict[str, list[tuple[str, Position]]] = {}
    for (longitude, latitude), facts in _data("ports_dict").node_list.items():
        ports.setdefault(facts["port"], []).append((facts["name"], Position(latitude, longitude)))
    return ports


def _data(name: str) -> ModuleType:
    """One of the package's data modules. Importing the package would also load networkx, which is slow."""
    folder = Path(str(cast(ModuleSpec, find_spec("searoute")).origin)).with_name("data")
    loader = SourceFileLoader(name, str(folder / f"{name}.py"))
    loader.exec_module(module := ModuleType(name))
    return module


def great_circle(points: np.ndarray, to: Position) -> np.ndarray:
    """Nautical miles from each row of latitude and longitude."""
    (north, east), (to_north, to_east) = np.radians(points).T, np.radians(to)
    chord = np.sin((north - to_north) / 2) ** 2
    chord += np.cos(north) * np.cos(to_north) * np.sin((east - to_east) / 2) ** 2
    return 2 * EARTH_RADIUS_MILES * np.arcsin(np.sqrt(np.minimum(1, chord)))


def _direction(points: np.ndarray | Position) -> np.ndarray:
    """Unit vectors from the Earth's centre. The larger the product of two, the nearer their places."""
    north, east = np.radians(points).T
    return np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


@lru_cache(maxsize=20_000)
def sea_route(origin: Position, destination: Position, canals: tuple[str, ...] = ()) -> SeaRoute | None:
    """The shortest that passes exactly these canals, in any order. None if there is none."""
    miles, stretches = _shortest(lanes := _lanes(True), origin, destination, canals)
    if miles is None:
        return None
    points = [
        Position(*lanes.points[node].tolist()) for stretch in stretches for node in lanes.path(*stretch)
    ]
    return SeaRoute(miles, (origin, *points, destination))


def sea_miles(
    origin: Position, destination: Position, canals: tuple[str, ...] = (), corrected: bool = True
) -> float | None:
    return _shortest(_lanes(corrected), origin, destination, canals)[0]


def miles_to_lanes(position: Position) -> float:
    """To the nearest point where a route can join them, in a straight line over land or sea."""
    return _lanes(True).nearest(position)[1]


def _shortest(
    lanes: _Lanes, origin: Position, destination: Position, canals: tuple[str, ...]
) -> tuple[float | None, list[tuple[int, int]]]:
    """The miles, and the first and last node of each stretch between canals."""
    (first, out), (last, back) = lanes.nearest(origin), lanes.nearest(destination)
    if max(out, back) > FURTHEST_FROM_A_LANE or len(canals) > MOST_CANALS:
        return None, []
    options = []
    for order, directions in product(sorted(set(permutations(canals))), product((1, -1), repeat=len(canals))):
        mouths = [
            node for name, way in zip(order, directions, strict=True) for node in lanes.cuts[name][::way]
        ]
        stretches = list(zip([first, *mouths[1::2]], [*mouths[::2], last], strict=True))
        options.append((sum(lanes.from_node(start)[0][end] for start, end in stretches), stretches))
    miles, stretches = min(options)
    if miles == np.inf:
        return None, []
    if first == last and not canals:
        return round(float(great_circle(np.array([origin]), destination)[0]), 1), []
    return float(round(miles + (out + back + sum(lanes.cut_miles[name] for name in canals)))), stretches


@cache
def _listed_lanes() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each node's position, and each edge's two nodes and miles."""
    graph = _data("marnet_dict")
    number = {node: index for index, node in enumerate(graph.node_list)}
    edges = np.array(
        [
            (number[a], number[b], facts["weight"])
            for a, neighbours in graph.edge_list.items()
            for b, facts in neighbours.items()
            if number[a] < number[b] and facts.get("passage") != "northwest"
        ]
    )
    # The date line is crossed by edges of no length, which a sparse matrix would drop.
    miles = edges[:, 2] / KILOMETRES_A_MILE + 1e-6
    return np.array(list(number), float)[:, ::-1], edges[:, :2].astype(int), miles


class _Lanes:
    """The world's sea lanes, less the Arctic's, the closed passages and the middle of each canal."""

    def __init__(self, corrected: bool) -> None:
        from scipy import sparse

        self.points, ends, miles = _listed_lanes()
        middles = self.points[ends].mean(axis=1)
        cut = {name: int(great_circle(middles, at).argmin()) for name, at in _CANAL_MIDDLES.items()}
        self.cuts = {name: ends[edge].tolist() for name, edge in cut.items()}
        self.cut_miles = {name: miles[edge] for name, edge in cut.items()}
        closed = [int(great_circle(middles, Position(*at)).argmin()) for at in CLOSED_PASSAGES.values()]
        kept = ~np.isin(np.arange(len(ends)), [*cut.values(), *closed * corrected])
        one_way = sparse.csr_array((miles[kept], tuple(ends[kept].T)), (len(self.points),) * 2)
        self._graph = one_way.maximum(one_way.T)
        self.from_node = lru_cache(maxsize=512)(self._search)
        self.nearest = lru_cache(maxsize=4096)(self._nearest)
        self._on_ocean = np.flatnonzero(self.from_node(self.cuts["Suez"][0])[0] < np.inf)
        self._directions = _direction(self.points[self._on_ocean])

    def _search(self, node: int) -> tuple[np.ndarray, np.ndarray]:
        from scipy.sparse.csgraph import dijkstra

        return dijkstra(self._graph, indices=node, return_predecessors=True)

    def _nearest(self, position: Position) -> tuple[int, float]:
        node = int(self._on_ocean[(_direction(position) @ self._directions).argmax()])
        return node, float(great_circle(self.points[node], position))

    def path(self, start: int, end: int) -> list[int]:
        nodes, before = [end], self.from_node(start)[1]
        while nodes[-1] != start:
            nodes.append(int(before[nodes[-1]]))
        return nodes[::-1]


_lanes = cache(_Lanes)
