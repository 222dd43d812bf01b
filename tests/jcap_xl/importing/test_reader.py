"""Small files that are each an ordinary way to export bookings or a schedule, and were once misread."""

from collections import Counter

import pytest

from jcap_xl.importing.staging import Total

A, B = ("CNSHA", "NLRTM"), ("SGSIN", "NLRTM")
SHARE = {"contract share": "100%"}
# Each lane's contract and spot TEU a week.
DEMAND = {
    "cancelled-null-date": {A: (0, 20), B: (0, 12)},
    "cancelled-false": {A: (0, 20), B: (0, 12)},
    "contract-placeholder": {A: (8, 22)},
    "contract-false": {A: (8, 20)},
    "row-per-charge": {A: (0, 20)},
    "row-per-version": {A: (0, 24)},
    "row-per-leg": {A: (0, 4)},
    "empties-as-cargo": {A: (0, 20)},
    "box-columns-dropped": {A: (0, 20)},
    "quantity-unread": {A: (0, 26)},
    "cartons-as-boxes": {A: (0, 8)},
    "excel-text-wrapper": {A: (8, 20)},
    "one-name-two-countries": {("CNSHA", "MXZLO"): (0, 20), ("CNSHA", "PAMIT"): (0, 8)},
    "two-codes-one-port": {A: (0, 28)},
    "nul-padding": {A: (0, 28)},
    "null-date": {A: (0, 20)},
    "state-or-country-after-name": {("USHOU", "BRSSZ"): (0, 20)},
    "weeks-across": {A: (100, 0), B: (50, 0)},
    "week-total-row": {A: (100, 0)},
    "week-of-zero": {A: (100, 0)},
    "week-spelt-twice": {A: (100, 0), B: (200, 0)},
    "year-and-week": {A: (150, 0)},
    "pivot-sum-of": {A: (100, 0), ("CNSHA", "DEHAM"): (200, 0)},
    "pivot-origin-once": {
        A: (100, 0), ("CNSHA", "DEHAM"): (200, 0), ("CNSHA", "BEANR"): (50, 0), B: (70, 0),
        ("SGSIN", "DEHAM"): (30, 0),
    },
    "hubs-with-no-position": {
        ("CNTXG", "MAPTM"): (100, 0), ("AEKHL", "SADMM"): (50, 0), ("USPDX", "USILM"): (20, 0),
    },
}  # fmt: skip
# Each call's port, days in port and days at sea.
CALLS = {
    "dcsa-short-period.json": "CNSHA 1/5, SGSIN 1/21, NLRTM 1/2, DEHAM 1/24, SGSIN 1/6",
    "dcsa-omitted-call.json": "SGSIN 1/10, AUMEL 1/2, AUSYD 1/13",
    "dcsa-no-cargo-call.json": "SGSIN 1/10, AUMEL 1/2, AUSYD 1/13",
    "dcsa-key-spelling.json": "SGSIN 1/10, AUMEL 1/2, AUSYD 1/13",
    "dcsa-canal-as-port.json": "SGSIN 1/21 Suez, NLRTM 1/26 Suez",
    "fortnightly.csv": "SGSIN 1/12, AUSYD 1/14",
    "date-line.csv": "NZAKL 0.5/4.417, WSAPW 0.583/0.417, ASPPG 0.5/7.583",
    "service-capitals.csv": "DEHAM 1/1, SEGOT 0.5/1.5, PLGDN 1/2",
    "berth-is-a-place.csv": "SGSIN 1/12, AUSYD 1/14",
    "weekday-and-hour.csv": "KRPUS 0.667/1.917, JPTYO 0.667/3.75",
    "zone-names.csv": "JPYOK 0.5/11.167, USLAX 2.5/13.833",
}


@pytest.fixture
def faults(cases):
    return cases / "imports" / "faults"


@pytest.mark.parametrize("name", DEMAND)
def test_demand(on_cargo, faults, name):
    staged = on_cargo.read(faults / f"{name}.csv", answers=SHARE)
    codes = {row["port"]: row["locode"] for row in staged.additions["ports"] if row["latitude"]}
    contract, spot = Counter(), Counter()
    for row in staged.tables["cargo"]:
        contract[ends := (codes[row["origin"]], codes[row["destination"]])] += row["contract"]
        spot[ends] += row["spot_mean"]
    assert {ends: (contract[ends], spot[ends]) for ends in spot} == DEMAND[name]
    assert staged.in_files[Total.TEU] == pytest.approx(contract.total() + spot.total())


@pytest.mark.parametrize("name", CALLS)
def test_calls(files, faults, name):
    staged = files.read(faults / name)
    calls = (
        f"{row['port']} {round(row['dwell_days'], 3):g}/{round(row['sailing_days'], 3):g} "
        f"{''.join(row.get('canals', ()))}"
        for row in staged.tables["calls"]
    )
    assert ", ".join(map(str.strip, calls)) == CALLS[name]
    assert {row["port"] for row in staged.additions["ports"]} == {
        row["port"] for row in staged.tables["calls"]
    }
    assert staged.tables["services"][0].get("interval_weeks", 1) == 1 + (name == "fortnightly.csv")


@pytest.mark.parametrize(
    ("name", "words"), [("currency-column-unread", "in JPY and USD"), ("totals-of-a-year", "those of a year")]
)
def test_refusals(files, faults, name, words):
    assert words in files.refusal(faults / f"{name}.csv", answers=SHARE)


def test_a_port_with_its_state_or_country_is_that_of_the_schedule(files, faults):
    staged = files.read(*faults.glob("state-or-country-*"))
    assert [row["port"] for row in staged.additions["ports"]] == ["USHOU", "BRSSZ"]


def test_too_many_ports_are_refused_before_any_is_looked_up(files):
    rows = "".join(f"Place {n},Town {n % 7},2026-03-02,1\n" for n in range(2_600))
    assert "2,600 ports it is past the limit of 2,000" in files.refusal(f"POL,POD,Date,TEU\n{rows}")


def test_the_last_day_of_a_database_is_no_date_and_its_weeks_cannot_be_counted(files, faults):
    content = (faults / "null-date.csv").read_text().replace("00.00.0000", "9999-12-31")
    assert files.read(content).tallies[0].left_out[0][:2] == ("No date", 1)
    assert '"Cargo ready", row 6' in files.refusal(content, answers={"empty weeks": "count"})
    far = content.replace("9999", "2999")
    assert "2999-12-31, which is over ten years" in files.refusal(far, answers={"empty weeks": "count"})
