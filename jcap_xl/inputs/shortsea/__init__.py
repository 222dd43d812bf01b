"""An invented short-sea line, with partners and box types. workbook/shortsea.py makes its files."""

from __future__ import annotations

from pathlib import Path

CASE = Path(__file__).with_name("case.json")
FILES = BOOKINGS, PROFORMA, FLEET, TARIFF = tuple(
    CASE.with_name(f"{name}.csv") for name in ("bookings", "proforma", "fleet", "tariff")
)
