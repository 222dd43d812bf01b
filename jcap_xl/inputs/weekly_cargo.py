"""Between a row of the Cargo sheet, in weekly figures, and a lane's volumes on each weekday."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from jcap_model.case import Lane
from jcap_model.case.demand import shared_among_days
from jcap_xl.inputs.schema import SHARES

WORKING_DAYS = (1, 1, 1, 1, 1, 0, 0)
SHARE_KEYS = {name: [f"{name}.{day}" for day in range(7)] for name in SHARES}


def by_weekday(row: Mapping[str, Any]) -> dict[str, tuple[float, ...]]:
    """A row's contract volumes, spot means and deviations. Days vary independently, so variances add up."""
    shares = _shares(row, "share") or WORKING_DAYS
    deviations = _shares(row, "sd_share") or [math.sqrt(share) for share in shares]
    return {
        "contract": tuple(shared_among_days(row["contract"], _shares(row, "contract_share") or shares)),
        "spot_mean": _scaled(shares, sum(shares), row["spot_mean"]),
        "spot_sd": _scaled(deviations, math.hypot(*deviations), row["spot_sd"]),
    }


def in_weekly_figures(lane: Lane) -> dict[str, Any]:
    """The volumes and shares of the row that `by_weekday` reads as this lane, with the fewest shares."""
    weekly = {
        "contract": int(sum(lane.contract)),
        "spot_mean": float(f"{sum(lane.spot_mean):.15g}"),
        "spot_sd": float(f"{math.hypot(*lane.spot_sd):.15g}"),
    }
    rows = []
    for shares in ((), lane.contract, lane.spot_mean):
        row = weekly | _cells("share", shares)
        days = by_weekday(row)
        for name, key in (("contract_share", "contract"), ("sd_share", "spot_sd")):
            if days[key] != tuple(getattr(lane, key)):
                row |= _cells(name, getattr(lane, key))
        if days["spot_mean"] == tuple(lane.spot_mean):
            rows.append(row)
    return min(rows, key=len)


def _shares(row: Mapping[str, Any], name: str) -> list[float]:
    shares = [row.get(key) or 0 for key in SHARE_KEYS[name]]
    return shares if any(shares) else []


def _cells(name: str, shares: Sequence[float]) -> dict[str, float]:
    return dict(zip(SHARE_KEYS[name], shares, strict=True)) if any(shares) else {}


def _scaled(parts: Sequence[float], whole: float, total: float) -> tuple[float, ...]:
    """Without the noise of division, so that 8.2 in five parts is 1.64 each."""
    if math.isclose(whole, total, rel_tol=1e-13):
        return tuple(parts)
    return tuple(float(f"{part / whole * total:.13g}") for part in parts)
