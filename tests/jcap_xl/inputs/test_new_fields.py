"""A declaration is all that a new field needs. The checks run on a copy of the code that declares some."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[3]
# Each goes at the head of its class, which must not move a released cell either.
FIELDS = {
    "Settings": """
    pilot_price: float | None = declare("Pilot price", Kind.MONEY, "An hour.", "$/hour", default=None,
        needed=lambda _, case: any(ship.beam for ship in case.ship_types), sheet="costs", fold="Pilots")
    tide_share: float = declare("Tide share", Kind.PERCENT, "Of calls.", default=0.25, fold="Tides")""",
    "Port": """
    tide: float | None = declare("Height of tide", Kind.NUMBER, "From the datum.", "metres", default=None,
        limits=Range(-20, 20), fold="Tides")
    tug_fee: float | None = declare("Tug fee", Kind.MONEY, "A call.", "$", default=None, sheet="costs")
    coast: str = declare("Coast", Kind.CHOICE, "Its side.", default="west", choices=("west", "East"))""",
    "ShipType": """
    beam: float | None = declare("Beam", Kind.NUMBER, "Width.", "metres", default=None, limits=POSITIVE)""",
    "Service": """
    crews: tuple[int, ...] | None = declare("Number of crews", Kind.WHOLE, "Allowed.", default=None,
        shape=Shape.SET, limits=Range(1, 50))
    chartered: bool = declare("Chartered", Kind.YES_NO, "Not owned.", default=False)
    brand: str | None = declare("Brand name", Kind.TEXT, "As sold.", default=None)""",
    "Call": """
    tugs: int | None = declare("Tugs", Kind.WHOLE, "Unless chartered.", default=None,
        needed=lambda _, service: service.crews and service.chartered is False)
    locks: tuple[str, ...] = declare("Locks", Kind.CHOICE, "Passed.", default=(), shape=Shape.LIST,
        choices=("Kiel", "Soo"))
    pilot_days: tuple[str, ...] | None = declare("Pilot days", Kind.WEEKDAY, "On duty.", default=None,
        shape=Shape.SET)""",
    "Lane": """
    rebate: float = declare("Rebate", Kind.MONEY, "Paid back.", "$/TEU", default=0)""",
}
# It follows the ports, whose names it uses.
TABLE = """
    tolls: tuple[Toll, ...] = declare("Toll", Kind.RECORD, default=(), record=Toll, shape=Shape.LIST,
        limits=Range(0, 100))"""
RECORD = """@dataclass(frozen=True, kw_only=True)
class Toll:
    origin: str = declare("Origin", Kind.NAME, "A port.", source="ports")
    destination: str = declare("Destination", Kind.NAME, "A port.", source="ports")
    amount: float = declare("Amount", Kind.MONEY, "A passage.", "$", limits=POSITIVE)

"""
SHEET = """Table("tolls", "Tolls", "Tolls", "One row a passage.", columns(Toll), advanced=True),"""


def test_declared_fields_work_everywhere(tmp_path):
    for package in ("jcap_model", "jcap_xl"):
        shutil.copytree(ROOT / package, tmp_path / package)
    records, schema = tmp_path / "jcap_model/case/records.py", tmp_path / "jcap_xl/inputs/schema.py"
    for name, fields in FIELDS.items():
        edit(records, rf"(class {name}\b.*:)", rf"\1{fields}")
    edit(records, r"(?=\n    ship_types: tuple\[ShipType)", TABLE)
    edit(records, "(?=@dataclass)", f"from jcap_model.case.fields import declare\n{RECORD}")
    edit(schema, r"(?=INPUT_SHEETS = )", "from jcap_model.case.records import Toll\n")
    edit(schema, r"(?<=INPUT_SHEETS = \()", SHEET)
    checks = shutil.copy(Path(__file__).with_name("with_new_fields.py"), tmp_path)
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", checks],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout + run.stderr


def edit(path, place, addition):
    text, count = re.subn(place, addition, path.read_text(encoding="utf-8"), count=1)
    assert count, place
    path.write_text(text, encoding="utf-8")
