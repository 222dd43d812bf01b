import random
from datetime import datetime, timedelta
from itertools import accumulate

import pytest

from jcap_model import Call, Service
from jcap_model.network.timetable import timetable
from jcap_xl.importing.staging import Total
from jcap_xl.inputs import regional

CALLS = [("A", 0.5, 2.25), ("B", 1, 9), ("C", 0.25, 1)]
DATED = """Service,Port,ETA,ETD
X,A,2026-03-02 06:00,2026-03-02 18:00
X,B,2026-03-05 00:00,2026-03-06 00:00
X,C,2026-03-15 00:00,2026-03-15 06:00
X,A,2026-03-16 06:00,
"""
WEEKDAYS = (
    "Loop,Port,ETB,ETD,Miles\nX,A,Mon 06:00,Mon 18:00,{}\n,B,THU 0000,FRI 0000,{}\n,C,Sun 0:00,Sun 6:00,{}\n"
)
FORMS = {
    "dates": DATED,
    "either month, but only one runs forward": "Loop;Port;Arrival;Departure\nX;A;05/10/2026 "
    "06:00;05/10/2026 18:00\n"
    "X;B;08/10/2026 00:00;09/10/2026 00:00\nX;C;18/10/2026 00:00;18/10/2026 06:00\nX;A;19/10/2026 06:00;\n",
    "offsets": DATED.replace(":00,", ":00Z,")
    .replace(":00\n", ":00Z\n")
    .replace("05 00:00Z", "05 08:00+08:00"),
    "day numbers under two headers": ""
    "Service,Port,ETA,,,ETD,\n,,Day,Weekday,Time,Day,Time\nX,A,0,Mon,0600,0,1800\n"
    "X,B,3,Thu,0,3,24:00\nX,C,13,Sun,00:00,13,600\nX,A,14,Mon,06.00,,\n",
    "no first arrival": DATED.replace("2026-03-02 06:00", ""),
    "weekdays and miles": WEEKDAYS.format(700, 2900, 300),
    "weekdays and days at sea": WEEKDAYS.format(54, 216, 24).replace("Miles", "Sea time"),
    "numbered calls out of order": "".join(
        f"{n or 'Seq'},{DATED.splitlines()[n]}\n" for n in (0, 3, 1, 4, 2)
    ),
    "a second voyage begun": DATED[:-1] + "2026-03-16 18:00\nX,B,2026-03-19 00:00,2026-03-20 00:00\n"
    "X,C,2026-03-29 00:00,2026-03-29 06:00\n",
    "other waypoints": DATED.replace("X,C", "X,Kiel Canal,,\nX,Cape of Good Hope,2026-03-09,2026-03-09\nX,C"),
    "a canal": DATED.replace("X,C", "X,Suez Canal,2026-03-09 00:00,2026-03-09 12:00\nX,C"),
}


def calls(staged):
    return [(row["port"], row["dwell_days"], row["sailing_days"]) for row in staged.tables["calls"]]


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same_service(files, name):
    staged = files.read(FORMS[name])
    assert calls(staged) == CALLS
    assert staged.tables["services"] == [
        {"service": "X", "current_departure_day": "Mon", "departure_hour": 18}
    ]
    assert staged.tables["calls"][1].get("canals") == (("Suez",) if name == "a canal" else None)


def test_weekdays_alone_leave_each_leg_to_be_asked_about(files):
    content = WEEKDAYS.format("", "", "")
    assert "from B to C only to within whole weeks. How many days is it: 2, 9, 16" in files.refusal(content)
    answers = {"X leg 1": "2.25", "X leg 2": "9", "X leg 3": "1"}
    assert calls(files.read(content, answers=answers)) == CALLS
    assert "does not fit" in files.refusal(content, answers=answers | {"X leg 2": "5"})


def test_the_number_of_ships_settles_the_way_home(files):
    lines = DATED.splitlines()[:-1]
    assert "from C to A" in files.refusal("\n".join(lines))
    assert calls(files.read("\n".join([f"{lines[0]},Vessels", f"{lines[1]},2", *lines[2:]]))) == CALLS


def test_dates_that_may_be_either_month_are_settled_by_running_forward(files):
    content = "Port,ETA,ETD\nA,27/02/2026,28/02/2026\nB,02/03/2026,03/03/2026\nA,06/03/2026,\n"
    assert calls(files.read(content.replace("27/02", "01/03").replace("28/02", "01/03")))[1] == ("B", 1, 3)
    late = "Port,ETA,ETD\nA,03/01/2026,03/02/2026\nB,03/04/2026,03/05/2026\nA,03/08/2026,\n"
    assert calls(files.read(late)) == [("A", 1, 2), ("B", 1, 3)]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (DATED.replace("03-05", "03-01"), "row 3: The ship arrives at B before"),
        (DATED.replace("03-06", "03-04"), "row 3: The ship leaves B before"),
        (DATED.replace("2026-03-06 00:00", ""), "row 3: The call at B has no departure"),
        (DATED.replace("X,B", "X,"), "row 3: The port is blank"),
        (DATED.replace("06 00:00", "06 00:00+01:00"), "Only some"),
        (DATED.replace("2026-03-06", "Fri"), "mixes"),
        (DATED.replace("2026-03-06", "Sat 2026-03-06"), '"ETD", row 3'),
    ],
    ids=lambda each: each[-20:],
)
def test_a_fault_names_its_row(files, content, words):
    assert words in files.refusal(content)


def test_services_without_a_service_column_are_told_to_get_one(files):
    header, *rows = (line.partition(",")[2] + "\n" for line in DATED.splitlines())
    said = files.refusal("".join([header, *rows[:3], *rows[1:3]]))
    assert "row 5" in said and "no Service column" in said


def timetable_of(staged):
    """With the 15 digits that Excel keeps."""
    kept = [(port, float(f"{stay:.15g}"), float(f"{leg:.15g}")) for port, stay, leg in calls(staged)]
    own = tuple(Call(port=port, dwell_days=stay, sailing_days=leg) for port, stay, leg in kept)
    return timetable(Service(service="X", calls=own))


@pytest.mark.parametrize("is_closed", [True, False])
@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M", "%a %H:%M", "days"])
def test_random_loops_keep_their_ships_and_the_day_of_every_event(files, form, is_closed):
    draw = random.Random(form)
    for _ in range(12):
        count, step = draw.choice([2, 3, 5, 40]), draw.choice([1, 20, 480])
        # Minutes in port and at sea by turns. The last leg fills up the week.
        spans = [step * draw.randint(1, 4000 // step) for _ in range(2 * count - 1)]
        spans.append(-sum(spans) % 10_080 or 10_080)
        minutes = list(accumulate(spans, initial=step * draw.randrange(10_080 // step)))
        texts = [
            f"{m / 1440:.7f}" if form == "days" else f"{datetime(2026, 3, 2) + timedelta(minutes=m):{form}}"
            for m in [*minutes, minutes[-1] + spans[0]]
        ]
        rows = [
            f"X,P{n % count},{texts[2 * n]},{texts[2 * n + 1]},{spans[2 * (n % count) + 1] / 1440}"
            for n in range(count + is_closed)
        ]
        staged = files.read("\n".join(["Service,Port,ETA,ETD,Days at sea", *rows]))
        times, days = timetable_of(staged), [(m - minutes[1]) // 1440 for m in minutes[1:]]
        assert times.ships == staged.in_files[Total.SHIPS] == sum(spans) // 10_080
        assert (list(times.leaves), [*times.arrives[1:], times.arrives[0]]) == (days[::2], days[1::2])


def test_the_regional_proforma_needs_no_closing_rows(files):
    lines = regional.PROFORMA.read_text(encoding="utf-8").splitlines()
    whole, cut = (files.read("\n".join(own)) for own in (lines, [row for row in lines if ",," not in row]))
    assert cut.tables == whole.tables and len(whole.tables["calls"]) == 23


def test_voyages_that_are_all_a_fortnight_apart_give_the_interval(files):
    def voyage(ship, start):
        days = zip("ABA", (start, start + 13, start + 28), strict=True)
        first = datetime(2026, 3, 2, 8)
        return [
            f"X,{ship},{port},{first + timedelta(day)},{first + timedelta(day + 1)}" for port, day in days
        ]

    for start, interval in ((14, 2), (21, 1)):
        staged = files.read(
            "\n".join(["Service,Vessel,Port,ETA,ETD", *voyage("Ada", 0), *voyage("Bea", start)])
        )
        assert staged.tables["services"][0]["interval_weeks"] == interval
