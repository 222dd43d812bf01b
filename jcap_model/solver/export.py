"""Write the MILP to a file, for any solver."""

from __future__ import annotations

import math
import os
import re
import tempfile
import unicodedata
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from jcap_model.atomic import check_writable, replace_file
from jcap_model.case import WEEKDAYS, Case
from jcap_model.case.arguments import check_arguments
from jcap_model.errors import refusal
from jcap_model.network.cargo import Cargo
from jcap_model.network.checks.voyages import check_voyages
from jcap_model.network.graph import Network
from jcap_model.solver.milp.model import build_milp, require_whole_teu
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.path_listing import TooManyPathsError, useful_paths
from jcap_model.solver.routing.router import Router, paths_of

MOST_EFFORT = 100_000
LONGEST_WORD = 30


def export_model(case: Case, path: str | os.PathLike[str]) -> str | None:
    """Write `.lp` or `.mps`. Returns a caveat if the network has too many paths for the file to hold all."""
    target = Path(path)
    suffix = target.suffix.lower()
    if suffix not in (".lp", ".mps"):
        cause = "A model is written as LP or MPS."
        raise refusal(target.name, cause, "End the name in .lp or .mps.")
    check_arguments(case=case)
    check_voyages(case)
    check_writable(target)
    cargo, caveat = Cargo(Network(case, unit=1)), None
    try:
        paths = useful_paths(cargo, MOST_EFFORT)
    except TooManyPathsError:
        paths = _generated_paths(cargo)
        caveat = (
            "This network has too many paths to list, so the model holds only those that proved useful."
            " Its solutions are valid plans, but its optimum is no bound for the case."
        )
    model = build_milp(cargo, paths)
    require_whole_teu(model)
    import pyomo.repn.plugins

    pyomo.repn.plugins.load()
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, f"model{suffix}")
        model.write(str(draft), io_options={"labeler": _labeler(cargo)})
        replace_file(target, draft.read_bytes())
    return caveat


def _generated_paths(cargo: Cargo) -> dict[int, list[Any]]:
    """Those of the best routings with the largest and the smallest ships, on different weekdays."""
    net, router = cargo.network, Router(cargo)
    paths: dict[int, list[Any]] = {}
    for day, sign in ((0, 1), (6, -1)):
        options = np.where(net.option_sails, sign * net.capacity, -np.inf).argmax(axis=1).tolist()
        if routed := router.route(net.setup([day] * len(options), options), Clock(math.inf)):
            for lane, own in paths_of(routed).items():
                paths[lane] = list(dict.fromkeys(paths.get(lane, []) + own))
    return paths


def _labeler(cargo: Cargo) -> Callable[[Any], str]:
    """Names in the case's own words, reduced to characters that no solver reads as anything else."""
    case, network = cargo.network.case, cargo.network

    def words(kind: str, number: int, services: list[int]) -> list[str]:
        """An option or a schedule belongs to the first of `services` that has not had one."""
        if kind == "B":
            return [*filter(None, case.lanes[cargo.lane[number]].key), WEEKDAYS[cargo.day[number]]]
        if kind == "N":
            return [*filter(None, case.lanes[number].key)]
        if kind in "XM":
            return [*filter(None, [(network.box_types if kind == "X" else network.limits)[number]])]
        if kind == "R":
            return [f"{cargo.price_levels.case_rate[number]:.12g}"]
        if kind in "SL":
            services.append(own := int(network.call_service[number]) if kind == "L" else number)
            call = [f"call{number - network.first_call[own] + 1}"] * (kind == "L")
            if own < len(case.services):
                return [case.services[own].service, *call]
            return (
                [network.leg_carrier[number] or "none", WEEKDAYS[network.departure_day[number, 0]]]
                if call
                else ["feeders"]
            )
        if kind == "C":
            return [cargo.tenders.customers[number]]
        if kind == "T":
            return [network.releases.deals[number].deal]
        if kind in "OD":
            own = services.pop(0)
            option = network.options[own][
                number if kind == "O" else network.runs_timetable[own, number // 7].argmax()
            ]
            ships = [f"{option.ships}ships"] * (network.timetable_count > 1)
            return [(option.ship_type or "none") if kind == "O" else WEEKDAYS[number % 7], *ships]
        return [
            case.ports[number].port
            if kind == "P"
            else network.quotas[number].name
            if kind == "Q"
            else str(number)
        ]

    used: Counter[str] = Counter()

    def label(component: Any) -> str:
        family, index = component.parent_component().local_name, component.index()
        numbers = () if index is None else index if isinstance(index, tuple) else (index,)
        kinds, services = _INDEX_KINDS.get(family, "")[: len(numbers)].ljust(len(numbers), "#"), list[int]()
        parts = [_plain(word) for each in zip(kinds, numbers, strict=True) for word in words(*each, services)]
        name = f"{family}({'.'.join(parts)})" if parts else family
        used[name] += 1
        return name if used[name] == 1 else f"{name}_{used[name]}"

    return label


def _plain(word: str) -> str:
    unaccented = "".join(c for c in unicodedata.normalize("NFKD", word) if not unicodedata.combining(c))
    return re.sub(r"[^A-Za-z0-9]", "_", unaccented)[:LONGEST_WORD]


# What each leading index stands for: Batch, laNe, Rate, Leg, Service, Option, scheDule, Port, Quota,
# boX type, liMit, sloT deal or Customer.
_INDEX_KINDS = {
    **dict.fromkeys(("flow", "spot", "shortfall", "demand", "in_time", "only_in_time", "transit_limit"), "B"),
    **dict.fromkeys(("one_weekday", "one_option"), "S"),
    **dict.fromkeys(("asks", "one_rate"), "NR"),
    **dict.fromkeys(("spot_at", "spot_limit"), "BR"),
    "first_margin": "SSD",
    "second_margin": "#SD",
    **dict.fromkeys(("both", "shift", "shift_is_sum"), "SSDD"),
    **dict.fromkeys(("empty_transfer", "empty_has_arrived", "empty_sails_on"), "X#P"),
    "empty": "X",
    "room": "ML",
    "released": "T",
    "beyond": "Q",
    **dict.fromkeys(("leg_load", "capacity"), "LO"),
    "leaves": "SD",
    **dict.fromkeys(("sails", "at_least", "size_order"), "SO"),
    "load_is_split": "L",
    "quota": "Q",
    **dict.fromkeys(("balance", "leased"), "XP"),
    **dict.fromkeys(("only_if_taken", "short_if_taken"), "B"),
    "declined": "C",
}
