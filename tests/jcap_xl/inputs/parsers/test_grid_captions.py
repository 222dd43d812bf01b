import pytest

from tests.jcap_xl.inputs.sheets import Sheets

RATES = "Freight rates"


def rates_grid(corner, title=None, is_turned=False, text="{0.spot_rate}/{0.contract_rate}"):
    sheets = Sheets()
    ports = [port.port for port in sheets.case.ports]
    cells = {(lane.origin, lane.destination): text.format(lane) for lane in sheets.case.lanes}
    rows = [[down, *(cells.get((a, down) if is_turned else (down, a)) for a in ports)] for down in ports]
    sheets[RATES] = [[title], [corner, *ports], *rows]
    return sheets


@pytest.mark.parametrize("corner", ["Destination \\ Origin", "To ↓ From →", "POD (rows) / POL (columns)"])
def test_origins_across_the_top(corner):
    (warning,) = rates_grid(corner, is_turned=True).warnings()
    assert "origins across the top" in warning


def test_a_caption_may_put_the_contract_rate_first():
    (warning,) = rates_grid("From / To", "Contract / spot", text="{0.contract_rate}/{0.spot_rate}").warnings()
    assert "contract, then spot" in warning


@pytest.mark.parametrize(
    ("corner", "title", "words"),
    [("Destination", None, "which way"), (None, "USD per 20'/40'", "20 and 40 foot")],
)
def test_an_ambiguous_grid_is_refused(corner, title, words):
    (fault,) = rates_grid(corner, title).faults()
    assert words in fault
