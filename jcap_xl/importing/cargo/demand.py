"""Stage each lane's demand: on Cargo, or on the paper's three sheets where the workbook uses those."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from jcap_xl.importing.cargo.labels import LabelTable
from jcap_xl.importing.cargo.weights import CLASSES
from jcap_xl.importing.staging import Row, StagedImport
from jcap_xl.inputs import schema

RATES = ("contract_rate", "spot_rate")
# The columns of a frame that make a lane, and its fields.
LANE, KEY = ("origin", "destination", "box", "customer"), ("origin", "destination", *schema.KIND)


class LaneDemand(NamedTuple):
    """`contract` and `spot` are TEU by week and weekday. One of the `figures` that is NaN is not known."""

    key: tuple[Any, ...]
    contract: np.ndarray
    spot: np.ndarray
    figures: Row


class DemandSheets:
    """A pair of ports stays where it is. A new one goes on Cargo, unless only the paper's are in use."""

    def __init__(self, staged: StagedImport) -> None:
        self._staged = staged
        rows = (row for table in schema.PAPER_DEMAND for row in staged.workbook.get(table.key, ()))
        self._on_paper = {(row["origin"], row["destination"]) for row in rows}
        cargo = staged.workbook.get("cargo")
        self.has_kinds = cargo is not None and bool(cargo or not self._on_paper)

    def plain_where_on_paper(self, rows: pd.DataFrame, labels: LabelTable) -> pd.DataFrame:
        if self.has_kinds and self._on_paper:
            pairs = [tuple(map(labels.number, pair)) for pair in self._on_paper]
            on_paper = pd.MultiIndex.from_frame(rows[["origin", "destination"]]).isin(pairs)
            rows.loc[on_paper, ["box", "customer", "tonnes"]] = 0, 0, np.nan
        return rows

    def stage(self, lanes: Sequence[LaneDemand], weeks: Sequence[str], has_rates: bool) -> None:
        """`weeks` label the rows of Spot history. Without them, none are written."""
        self._staged.tables["history"] = []
        on_paper = [lane for lane in lanes if not self.has_kinds or lane.key[:2] in self._on_paper]
        if self._on_paper or not self.has_kinds:
            self._paper(on_paper, weeks, has_rates)
        if self.has_kinds:
            self._cargo([lane for lane in lanes if lane.key[:2] not in self._on_paper], weeks)

    def _paper(self, lanes: Sequence[LaneDemand], weeks: Sequence[str], has_rates: bool) -> None:
        tables, rates = self._staged.tables, list[Row]()
        tables |= {"contract": [], "spot": []}
        (tables if has_rates else self._staged.additions)["rates"] = rates
        for lane in lanes:
            ends = dict(zip(KEY[:2], lane.key, strict=False))
            contract, mean = whole(lane.contract.mean(axis=0).tolist()), lane.spot.mean(axis=0).tolist()
            sd = _deviation(lane.spot).tolist() if weeks else [0] * 7
            tables["contract"].append(ends | _by_day("contract", contract))
            tables["spot"].append(ends | _by_day("spot_mean", mean) | _by_day("spot_sd", sd))
            figures = {key: value for key, value in lane.figures.items() if key != "tonnes_per_teu"}
            rates.append(ends | self._known(figures, (sum(contract), sum(mean))))
            for label, week in zip(weeks, lane.spot.tolist(), strict=False) if any(mean) else ():
                tables["history"].append(ends | {"week": label} | _by_day("spot_history", week))
        if lanes:
            self._staged.assume(
                "Contract demand is each weekday's mean, rounded so that the week's total is kept."
            )

    def _cargo(self, lanes: Sequence[LaneDemand], weeks: Sequence[str]) -> None:
        staged, rows = self._staged, list[Row]()
        contracts = whole([float(lane.contract.sum(axis=1).mean()) for lane in lanes])
        usual = _usual_weights(lanes)
        for lane, contract in zip(lanes, contracts, strict=True):
            key, spot = dict(zip(KEY, lane.key, strict=True)), lane.spot.sum(axis=1)
            figures = dict(lane.figures)
            if math.isnan(figures.get("tonnes_per_teu", 0)) and lane.key[2] in usual:
                figures["tonnes_per_teu"] = usual[lane.key[2]]
                staged.assume("A lane with no weight in the files has the mean of its box type.")
            row = key | {"contract": contract, "spot_mean": round(float(spot.mean()), 4)}
            row |= {"spot_sd": round(float(_deviation(spot)), 4)} | self._known(
                figures, (contract, spot.any())
            )
            # Shares of nothing would be a fault, and the usual ones are those of the spot cargo.
            days = [
                each.mean(axis=0) if weeks and each.any() else np.zeros(7)
                for each in (lane.spot, lane.contract)
            ]
            for name, shares in zip(("share", "contract_share"), days, strict=True):
                row |= {
                    f"{name}.{day}": round(teu, 4) or None for day, teu in enumerate(shares.tolist()) if weeks
                }
            rows.append(row)
            for label, total in zip(weeks, spot.tolist(), strict=False) if spot.any() else ():
                staged.tables["history"].append(key | {"week": label, "past_weeks": round(total, 4)})
        staged.tables["cargo"] = rows + self._customers_rows(lanes)
        if lanes:
            staged.assume("Contract volumes are weekly means, rounded so that their total is kept.")

    def _customers_rows(self, lanes: Sequence[LaneDemand]) -> list[Row]:
        """Files that name no customer say nothing of the analyst's rows for one, such as tenders."""
        if any(lane.key[3] not in (None, *CLASSES) for lane in lanes):
            return []
        rows = [row for row in self._staged.workbook["cargo"] if row["customer"] not in (None, *CLASSES)]
        if rows:
            self._staged.doubt(
                f"The {len(rows):,} rows of Cargo that name a customer are as they were. "
                "If their cargo is also in the files, it now counts twice."
            )
        return [{key: row[key] for key in KEY} for row in rows]

    def _known(self, figures: Row, volumes: Sequence[Any]) -> Row:
        known = {
            key: round(value, 3 if key == "tonnes_per_teu" else 2)
            for key, value in figures.items()
            if value == value
        }
        if any(volume and key not in known for key, volume in zip(RATES, volumes, strict=True)):
            self._staged.doubt("Where the files give no freight for a lane, it keeps the workbook's rate.")
        return known


def whole(means: Sequence[float]) -> list[int]:
    """Rounded so that their total is kept: those with the largest fractions go up."""
    rounded = [math.floor(mean + 1e-9) for mean in means]
    spare = math.floor(sum(means) + 0.5 + 1e-9) - sum(rounded)
    for at in sorted(range(len(rounded)), key=lambda at: round(rounded[at] - means[at], 9))[:spare]:
        rounded[at] += 1
    return rounded


def _deviation(weeks: np.ndarray) -> np.ndarray:
    return weeks.std(axis=0, ddof=min(1, len(weeks) - 1))


def _by_day(key: str, volumes: Sequence[float]) -> Row:
    return {f"{key}.{day}": round(volume, 6) for day, volume in enumerate(volumes)}


def _usual_weights(lanes: Sequence[LaneDemand]) -> dict[str | None, float]:
    """Tonnes a TEU, by box type."""
    known: dict[str | None, list[tuple[float, float]]] = defaultdict(list)
    for lane in lanes:
        if (weight := lane.figures.get("tonnes_per_teu", math.nan)) > 0:
            known[lane.key[2]].append((weight, lane.contract.sum() + lane.spot.sum()))
    return {
        box: float(sum(weight * teu for weight, teu in pairs) / sum(teu for _, teu in pairs))
        for box, pairs in known.items()
    }
