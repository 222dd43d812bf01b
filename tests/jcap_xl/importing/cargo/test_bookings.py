import random
from collections import Counter
from datetime import date, datetime, timedelta

import openpyxl
import pytest

from jcap_xl.importing.staging import Total

HEADER = "POL,POD,Cargo ready,Equipment,Qty,Freight,Contract no,Status"
# Two weeks from Monday 9 March. The last row is cancelled, and still shows that its week is covered.
ROWS = [
    ("A", "B", date(2026, 3, 9), "40HC", 3, 6000.5, "C-1", "Confirmed"),
    ("A", "B", date(2026, 3, 10), "20GP", 1, 999.5, "C-2", "Confirmed"),
    ("A", "B", date(2026, 3, 17), "45HC", 4, 1800.0, "", "Confirmed"),
    ("A", "B", date(2026, 3, 22), "20GP", 5, 10.0, "", "Cancelled"),
]


def text(header=HEADER, rows=ROWS, day="%Y-%m-%d", separator=",", money="{}".format):
    lines = [[*row[:2], f"{row[2]:{day}}", *map(str, row[3:5]), money(row[5]), *row[6:]] for row in rows]
    return "".join(f"{separator.join(line)}\n" for line in [header.split(","), *lines])


def week(row, key):
    return [row[f"{key}.{day}"] for day in range(7)]


def assert_is_the_demand(staged):
    tables = staged.tables
    assert [week(row, "contract") for row in tables["contract"]] == [[3, 1, 0, 0, 0, 0, 0]]
    assert [row["spot_history.1"] for row in tables["history"]] == [0, 9]
    assert (tables["spot"][0]["spot_mean.1"], tables["spot"][0]["spot_sd.1"]) == (4.5, 6.363961)
    assert tables["rates"] == [{"origin": "A", "destination": "B", "contract_rate": 1000, "spot_rate": 200}]


def german(amount):
    return f"{amount:,.2f}".translate(str.maketrans(",.", ".,"))


SPELLINGS = {
    "plain": text(),
    "german": text(
        "Ladehafen,Löschhafen,Datum,Containertyp,Anzahl,Fracht,Vertrag,Status", ROWS, "%d.%m.%Y", ";", german
    ).encode("cp1252"),
    "chinese": text("起运港,卸货港,日期,箱型,箱量,运费,合约号,状态", day="%Y年%m月%d日").encode("gb18030"),
    "database": text(
        "LOAD_PORT_CD,DISCH_PORT_CD,GATE_IN_DT,CNTR_SZ_TP,CNTR_QTY,FRT_AMT_USD,SC_NBR,BKG_STS",
        day="%Y%m%d",
        separator="|",
    ),
    "camel": text(
        "portOfLoading,portOfDischarge,cargoReadyDate,ISOEquipmentCode,units,oceanFreight,serviceContractRef,"
        "bookingStatus",
        day="%Y-%m-%dT23:30:00-05:00",
    ),
    "american": text(day="%m/%d/%y 1:05 PM", money='"${:,.2f}"'.format),
    "short year": text(day="%d/%m/%y"),
    "month names": text(day="%a %d-%b-%y"),
    "unicode text": text(separator="\t").replace("\n", "\r\n").encode("utf-16"),
    "old mac": text().replace("\n", "\r"),
    "title and total": "Bookings, March\n\n" + text() + "\n" + HEADER + "\nTotal,,,,13,8810,,\n",
    "units under": text().replace("\n", "\n,,,,,USD,,\n", 1),
    "thousands": text(HEADER.replace("Freight", "Freight (USD '000)"), money=lambda a: f"{a / 1000:.5f}"),
    "spot by name": text().replace(",,Confirmed", ",SPOT,Shipped"),
    "unknown status heading": text(HEADER.replace("Status", "Stage")),
    "boxes in one cell": "POL,POD,ETD,Equipment,Revenue,Rate type\nA,B,2026-03-09,2 x 40HC + 2x20',7000,NAC\n"
    "A,B,2026-03-10,20DV,0,Contract\nA,B,2026-03-17,4xL5G1,1800,FAK\nA,A,2026-03-20,20DV,1,FAK\n",
    "a column for each type": "From,To,Date,20',40HC,45HC,Rate per FFE,Agreement\nA,B,2026-03-09,,3,,2000,x\n"
    "A,B,2026-03-10,1,,,2000,x\nA,B,2026-03-17,,,4,400,-\nA,B,2026-03-22,0,,,,\n",
    "ffe": "Origin,POL,POD,Booking date,Gate in,FFE,Freight,Contract\nX,A,B,2026-01-01,2026-03-09,3,6000,1\n"
    "X,A,B,2026-01-01,2026-03-10,0.5,1000,1\nX,A,B,,2026-03-17,4.5,1800,\nX,A,,,2026-03-22,1,1,\n",
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_same_demand(files, name):
    assert_is_the_demand(files.read(SPELLINGS[name]))


def test_excel_with_real_dates_a_title_and_another_sheet(files):
    book = openpyxl.Workbook()
    for row in [["Extract"], [], [None, *HEADER.split(",")], *([None, *row] for row in ROWS)]:
        book.active.append(row)
    book.create_sheet("Notes").append(["Ask the trade desk"])
    book.save(files.folder / "b.xlsx")
    staged = files.read(files.folder / "b.xlsx")
    assert_is_the_demand(staged)
    assert any("Notes" in doubt for doubt in staged.doubts)

    for row, day in zip(
        range(4, 8), (datetime(2026, 9, 3), datetime(2026, 10, 3), "17/03/2026", "22/03/2026"), strict=True
    ):
        book.active.cell(row, 4, day)
    book.save(files.folder / "b.xlsx")
    assert "swapped day and month" in files.refusal(files.folder / "b.xlsx")


QUESTIONS = [
    (text().replace("45HC", "45GP"), {"45GP": "2.25"}, '"Equipment", row 4'),
    (text().replace("Cancelled", "Pending"), {"Pending": "leave out"}, '"Status", row 5'),
    (text(HEADER.replace("POL", "Loaded at")), {"Loaded at": "origin"}, '"Loaded at"'),
    (
        text(HEADER.replace("Contract no", "Client contract")),
        {"Client contract": "contract"},
        "hold the contract",
    ),
    (text(HEADER.replace("Freight", "Price")), {"freight per": "row"}, '"Price"'),
    (text() + "A,B,2062-03-11,20GP,1,1,,OK\n", {"empty weeks": "leave out"}, "2062-03-11"),
    (
        text(separator=";", money={6000.5: "6.000", 999.5: "1.000", 1800: "1.800", 10: "9"}.get),
        {"decimal mark": "comma"},
        '"Freight", row 2',
    ),
]


@pytest.mark.parametrize(("content", "answers", "words"), QUESTIONS, ids=lambda each: str(each)[:20])
def test_it_asks_and_then_follows_the_answer(files, content, answers, words):
    assert words in files.refusal(content)
    assert_is_the_demand(files.read(content, answers=answers))


def test_a_date_that_may_be_either_month_is_asked_about_unless_another_column_tells(files):
    content = "POL,POD,Date,TEU,ETA\nA,B,02/03/2026,1,\nA,B,08/03/2026,2,\n"
    assert '"Date"' in (message := files.refusal(content)) and "day first or month first" in message
    told = files.read(content.replace("2,\n", "2,30/03/2026\n"))
    for staged in (told, files.read(content, answers={"dates": "day first"})):
        assert week(staged.tables["history"][0], "spot_history") == [1, 0, 0, 0, 0, 0, 2]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (text().replace("C-2", "Acme, Inc"), "row 3: It has 9 cells"),
        (text().replace("C-2", '"Acme'), "line 3: A quotation mark"),
        (text().replace(",3,", ",-3,"), '"Qty", row 2: "-3" is negative'),
        (text().replace("999.5", "€999.5").replace("1800.0", "$1800"), "EUR and USD"),
        (text().replace("2026-03-10", "2026-02-30"), '"Cargo ready", row 3'),
        (text(rows=ROWS[:2]), "no whole week"),
        (text(rows=[]), "no rows"),
        ("POL,POD,Date,Volume (tonnes)\nA,B,2026-03-09,1\n", "does not fit"),
        ("Dear colleague,\nhere it is.\n", "no header"),
    ],
    ids=lambda each: each[-20:],
)
def test_a_fault_names_its_place(files, content, words):
    assert words in files.refusal(content)


def test_teu_that_may_be_those_of_one_box_are_asked_about(files):
    content = "POL,POD,Date,TEU,Qty\nA,B,2026-03-16,2,5\nA,B,2026-03-22,1,1\n"
    assert "fewer TEU than boxes" in files.refusal(content)
    assert files.read(content, answers={"volume per": "box"}).tallies[0].used_teu == 11


def test_a_row_in_two_overlapping_extracts_counts_once(files):
    header, rows = f"{HEADER},Booking", [(*row, f"B{number}") for number, row in enumerate(ROWS)]
    staged = files.read(text(header, rows[:3]), text(header, rows[1:]))
    assert_is_the_demand(staged)
    assert staged.tallies[0].left_out[0][:3] == ("Also in file2.csv", 2, 10)


@pytest.mark.parametrize("seed", range(25))
def test_teu_in_is_teu_out_plus_teu_left_out(files, seed):
    draw = random.Random(seed)
    sizes = {"22G1": 1, "45G1": 2, "40HC": 2, "L5G1": 2.25}
    first = date(2026, 1, 1) + timedelta(draw.randrange(300))
    days = [first + timedelta(day) for day in range(draw.randint(21, 50))]
    rows = [
        (*draw.choices(["A", "B", "C", "a", ""], [5, 5, 5, 1, 1], k=2), day, draw.choice(list(sizes)),
         draw.randrange(9), 100, draw.choice(["", "C-1"]), draw.choice(["OK", "OK", "CXL"]))
        for day in days + draw.choices(days, k=200)
    ]  # fmt: skip
    mondays = [day for day in days if day.weekday() == 0 and day + timedelta(6) in days]
    wanted = Counter()
    for origin, destination, day, box, count, _, contract, status in rows:
        is_lane = origin and destination and origin.upper() != destination.upper()
        counts = is_lane and status == "OK" and day - timedelta(day.weekday()) in mondays
        wanted[bool(contract) if counts else None] += sizes[box] * count

    staged = files.read(text(rows=draw.sample(rows, len(rows))))
    (tally,) = staged.tallies
    assert tally.rows == len(rows) == tally.used_rows + sum(each.rows for each in tally.left_out)
    assert tally.teu == wanted.total()
    assert (tally.used_teu, sum(each.teu for each in tally.left_out)) == (
        wanted[True] + wanted[False],
        wanted[None],
    )
    assert sum(sum(week(row, "spot_history")) for row in staged.tables["history"]) == wanted[False]
    contract = sum(sum(week(row, "contract")) for row in staged.tables["contract"])
    assert abs(contract - wanted[True] / len(mondays)) <= 0.5 * len(staged.tables["contract"])
    assert staged.in_files[Total.TEU] == pytest.approx((wanted[True] + wanted[False]) / len(mondays))
