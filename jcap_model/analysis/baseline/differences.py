"""The model beside each reported figure, and the one input that would explain a difference."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from jcap_model.analysis.baseline import figures
from jcap_model.analysis.baseline.figures import COSTS, FUEL_BURNT, LEG_LOAD, LINES, Ledger, Sensitivity
from jcap_model.analysis.baseline.misfit import Misfit, input_name, misfit
from jcap_model.analysis.baseline.routes import carriers_named
from jcap_model.analysis.baseline.week import Week
from jcap_model.case import Actual
from jcap_model.case.field_paths import FieldPath
from jcap_model.case.names import Names, name_key
from jcap_model.network.room import SLOT
from jcap_model.plan.accounts import UNSHARED_LINES
from jcap_model.solver.progress import Clock
from jcap_model.words import listed, shown

MONEY, TEU, TONNES = "$", "TEU", "tonnes"
# A smaller share of a figure is its rounding.
ROUNDING = 1e-4
_UNITS = {figures.LADEN_TEU: TEU, figures.EMPTY_TEU: TEU, LEG_LOAD: TEU, FUEL_BURNT: TONNES}
_AT_A_PORT = ("Handling", "Laden handling", "Empty handling", "Port calls")
_OTHER_NAMES = {
    "Revenue": "Total revenue, Turnover",
    "Freight": "Freight revenue",
    "Costs": "Total costs, Total cost",
    "Profit": "Result, Operating profit",
    "Handling": "Terminal handling, Stevedoring",
    "Ships": "Hire, Charter hire, Ship costs, Vessel costs",
    "Fuel": "Bunker, Bunkers, Fuel cost, Fuel costs",
    "Port calls": "Port dues, Port costs",
    "Canals": "Canal fees, Canal dues",
    figures.LADEN_TEU: "TEU, Liftings",
    FUEL_BURNT: "Fuel burned, Fuel consumption",
}
_MEANINGS = {name_key(line): line for line in LINES}
_MEANINGS |= {name_key(name): line for line, names in _OTHER_NAMES.items() for name in names.split(", ")}
_OF_CARGO = "Check the volumes, rates and routes as sailed."


class Deviation(NamedTuple):
    """Weekly figures, with costs as positive amounts. `field` is the input that `explanation` names."""

    line: str
    service: str | None
    port: str | None
    unit: str
    model: float
    actual: float
    difference: float
    share: float
    within: bool
    explanation: str = ""
    field: FieldPath = ()
    value: float | None = None
    ways: int = 0


class _Unfit(Exception):
    """The key of the actual's field, the cause and the cure."""


@dataclass(frozen=True)
class _Figure:
    """What an actual is about. `carriers` is None alone for all together."""

    line: str
    carriers: frozenset[str | None]
    port: str | None

    @cached_property
    def sign(self) -> int:
        return -1 if {*LINES[self.line]} <= {*COSTS} else 1

    def of(self, ledger: Ledger) -> float:
        return self.sign * sum(
            ledger.get((line, name), 0) for line in LINES[self.line] for name in self.carriers
        )


def compare(
    week: Week, ledger: Ledger, tolerance: float, clock: Clock
) -> tuple[list[Deviation], list[Misfit]]:
    """Those outside the tolerance first, and the largest first; and the actuals that have no counterpart."""
    comparison = _Comparison(week, ledger, tolerance, clock)
    unfit = list(comparison.read())
    return comparison.explained(), unfit


class _Comparison:
    def __init__(self, week: Week, ledger: Ledger, tolerance: float, clock: Clock) -> None:
        self._week, self._ledger, self._tolerance, self._clock = week, ledger, tolerance, clock
        self._figures: list[_Figure] = []
        self._rows: list[Deviation] = []
        teu, revenue = ledger.get((figures.LADEN_TEU, None)), _Figure("Freight", frozenset([None]), None)
        self._worth = {
            MONEY: 1,
            TEU: revenue.of(ledger) / teu if teu else 1,
            TONNES: week.case.settings.fuel_price or 1,
        }

    def read(self) -> Iterator[Misfit]:
        for index, actual in enumerate(self._week.case.actuals):
            try:
                figure = self._figure(actual)
                model, place = self._model(figure, actual)
            except _Unfit as unfit:
                key, cause, cure = unfit.args
                name, field = f"Actual {actual.line}", ("actuals", index, key)
                yield misfit(self._week.case, field, f"{cause} It was not compared.", cure, place=name)
                continue
            reported = (abs(actual.amount) if figure.sign < 0 else actual.amount) / actual.weeks
            gap, unit = model - reported, _UNITS.get(figure.line, MONEY)
            share = (
                gap / abs(reported) if reported else math.copysign(math.inf, gap) if abs(gap) > 1e-9 else 0.0
            )
            within = abs(share) <= self._tolerance + 1e-12
            self._figures.append(figure)
            self._rows.append(
                Deviation(figure.line, actual.service, place, unit, model + 0.0, reported, gap, share, within)
            )

    def _figure(self, actual: Actual) -> _Figure:
        deployment = self._week.accounts.deployment
        if not (line := _MEANINGS.get(name_key(actual.line))):
            cure = Names(LINES).cure(actual.line, "choose one from the list")
            raise _Unfit("line", f"The model has no line {shown(actual.line)}.", cure)
        carriers = carriers_named(deployment, actual.service) if actual.service else [None]
        if actual.service and not carriers:
            cure = Names([*deployment.services, *deployment.feeders]).cure(actual.service, "check its name")
            raise _Unfit("service", f"There is no service or feeder {shown(actual.service)}.", cure)
        if actual.service and line in UNSHARED_LINES:
            raise _Unfit("service", f"{line} belongs to no service.", "Give it for all together.")
        if actual.port and actual.port not in deployment.ports:
            cure = Names(deployment.ports).cure(actual.port, "check its name")
            raise _Unfit("port", f"There is no port {shown(actual.port)}.", cure)
        if actual.port and line not in (*_AT_A_PORT, LEG_LOAD):
            raise _Unfit("port", f"The model has no {line} by port.", "Clear the port.")
        return _Figure(line, frozenset(carriers), actual.port)

    def _model(self, figure: _Figure, actual: Actual) -> tuple[float, str | None]:
        """Its value, and its port or leg."""
        if figure.line == LEG_LOAD:
            return self._leg_load(figure, actual)
        if figure.port:
            return sum(each.value * self._effect(each, figure) for each in self._at_ports), figure.port
        return figure.of(self._ledger), None

    def _leg_load(self, figure: _Figure, actual: Actual) -> tuple[float, str]:
        accounts, legs = self._week.accounts, []
        for name in filter(None, figure.carriers):
            if feeder := accounts.deployment.feeders.get(name):
                legs.append((feeder.origin, feeder.destination, [(name, day) for day in range(7)]))
            else:
                ports = [call.port for call in accounts.deployment.services[name].calls]
                legs += [(port, ports[(n + 1) % len(ports)], [(name, n)]) for n, port in enumerate(ports)]
        legs = [leg for leg in legs if leg[0] == actual.port and actual.next_port in (None, leg[1])]
        if not legs:
            raise _Unfit("port", "There is no such leg.", "Give its service, and the port that it leaves.")
        if legs[1:]:
            cause = f"{actual.service} leaves {actual.port} for {listed([leg[1] for leg in legs])}."
            raise _Unfit("next_port", cause, "Give its next port, or another leg.")
        start, end, keys = legs[0]
        return sum(accounts.used[SLOT].get(key, 0) for key in keys), f"{start} → {end}"

    @cached_property
    def _at_ports(self) -> list[Sensitivity]:
        return list(figures.sensitivities(self._week, {*_AT_A_PORT}))

    def _effect(self, each: Sensitivity, figure: _Figure) -> float:
        is_there = each.field[0] == "ports" and self._week.case.ports[int(each.field[1])].port == figure.port
        return figure.of(each.effect) if is_there or not figure.port else 0

    def explained(self) -> list[Deviation]:
        """An input is sought for each difference outside the tolerance, or else for the largest."""
        rows = self._rows
        sizes = [float(f"{abs(row.difference) * self._worth[row.unit]:.6g}") for row in rows]
        order = sorted(range(len(rows)), key=lambda n: (rows[n].within, -sizes[n], -abs(rows[n].share)))
        wanted = [n for n in order if not rows[n].within]
        wanted = wanted or [n for n in order[:1] if abs(rows[n].share) > ROUNDING]
        lines = {line for n in wanted for line in LINES[self._figures[n].line]}
        inputs = list(takewhile(lambda _: not self._clock.over, figures.sensitivities(self._week, lines)))
        effects = np.array([[self._effect(each, figure) for figure in self._figures] for each in inputs])
        for number in wanted:
            rows[number] = self._with_explanation(number, inputs, effects.reshape(len(inputs), len(rows)))
        return [rows[number] for number in order]

    def _with_explanation(self, number: int, inputs: list[Sensitivity], effects: np.ndarray) -> Deviation:
        """Of the inputs that would close the gap, the one that best fits the other actuals too.

        Totals that take in other lines have no say, as those lines may have errors of their own.
        """
        row, lines = self._rows[number], {*LINES[self._figures[number].line]}
        has_say = effects[effects[:, number] != 0].any(axis=0)
        has_say &= [not lines < {*LINES[figure.line]} for figure in self._figures]
        gaps, reported = np.array([(each.difference, abs(each.actual)) for each in self._rows]).T
        allowed = np.where(has_say, np.maximum(abs(gaps), self._tolerance * reported), np.inf)
        weights = has_say * np.array([self._worth[each.unit] for each in self._rows])
        fits = []
        for each, effect in zip(inputs, effects, strict=True):
            if abs(effect[number]) * (each.value or 1) > 1e-9 * abs(row.model):
                change = -row.difference / effect[number]
                left, value = gaps + change * effect, each.value + change
                if value > -1e-6 * each.value and (abs(left) <= allowed * (1 + 1e-6) + 1e-6).all():
                    fits.append((float(np.linalg.norm(weights * left)), each, max(0.0, value)))
        if not fits:
            is_of_cargo = row.unit == TEU or lines <= {*figures.REVENUES}
            otherwise = "No time was left to explain it." if self._clock.over else "No one input explains it."
            return row._replace(explanation=_OF_CARGO if is_of_cargo else otherwise)
        close = 1.25 * min(fit[0] for fit in fits) + ROUNDING * abs(row.difference) * self._worth[row.unit]
        best = [fit[1:] for fit in fits if fit[0] <= close]
        each, value = min(best, key=lambda fit: self._unlikeliness(*fit))
        cure = f"{input_name(self._week.case, each.field)}: {_number(value)}, not {_number(each.value)}"
        text = (
            f"{cure}, is one of {len(best)} ways to explain it." if best[1:] else f"{cure}, would explain it."
        )
        return row._replace(explanation=text, field=each.field, value=value, ways=len(best))

    def _unlikeliness(self, each: Sensitivity, value: float) -> float:
        """A small change is likelier, and so is one that brings a figure back among its like."""
        usual = figures.usual_value(self._week.case, each.field)
        floor = 1e-3 * max(value, each.value)

        def apart(a: float, b: float) -> float:
            return abs(math.log(max(a, floor) / max(b, floor)))

        oddness = apart(value, usual) - apart(each.value, usual) if usual else 0
        return apart(value, each.value) + 2 * oddness


def _number(value: float) -> str:
    """Four figures are as many as a reported total supports."""
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"
