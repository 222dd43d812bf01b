import json
from datetime import UTC, datetime, timedelta, timezone

# Each call's port and its arrival, in days after the voyage begins. A call takes half a day.
LOOP = [("NLRTM", 0), ("DEHAM", 2), ("SEGOT", 5), ("DEHAM", 9)]
CALLS = [("NLRTM", 0.5, 1.5), ("DEHAM", 0.5, 2.5), ("SEGOT", 0.5, 3.5), ("DEHAM", 0.5, 4.5)]
# Half a day later it is Monday in UTC, and Tuesday in the port.
START = datetime(2026, 3, 2, 11, 30, tzinfo=UTC)


def call(port, day, stay=0.5, **more):
    zone = timezone(timedelta(hours=1 + (port == "SEGOT")))
    stamps = [
        {
            "eventTypeCode": event,
            "eventClassifierCode": classifier,
            "eventDateTime": (START + timedelta(at + late)).astimezone(zone).isoformat(),
        }
        for event, at in (("ARRI", day), ("DEPA", day + stay))
        for classifier, late in (("PLN", 0), ("ACT", day / 50))
    ]
    return {"location": {"locationType": "UNLO", "UNLocationCode": port}, "timestamps": stamps, **more}


def voyages(count, start=0):
    return [call(port, start + 14 * n + day) for n in range(count) for port, day in LOOP] + [
        call("NLRTM", start + 14 * count)
    ]


def schedule(files, *vessels):
    listed = [{"vesselIMONumber": f"900000{n}", "transportCalls": calls} for n, calls in enumerate(vessels)]
    return files.write(json.dumps([{"carrierServiceCode": "N1", "vesselSchedules": listed}]), "ovs.json")


def calls(staged):
    return [(row["port"], row["dwell_days"], row["sailing_days"]) for row in staged.tables["calls"]]


def test_the_most_common_whole_rotation_with_its_planned_times(files):
    first, second = voyages(3), voyages(2, start=7)
    first[2]["statusCode"] = "OMIT"
    first.insert(6, call("DKAAR", 17.5, statusCodes=["ADHO"]))
    second[2] = call("NOOSL", 12)
    second[5:6] = [call("DEHAM", 23, 0.125), call("DEHAM", 23.25, 0.25)]
    staged = files.read(schedule(files, first, second, voyages(1)[1:4], voyages(1)[2:]))
    assert calls(staged) == CALLS
    assert staged.tables["services"][0]["current_departure_day"] == "Tue"
    assert [port["port"] for port in staged.additions["ports"]] == ["NLRTM", "DEHAM", "SEGOT"]
    (tally,) = staged.tallies
    assert tally.rows == 30 == tally.used_rows + sum(each.rows for each in tally.left_out)


def test_one_voyage_that_returns_is_enough(files):
    assert calls(files.read(schedule(files, voyages(1)))) == CALLS


def test_a_tie_is_asked_about(files):
    other = voyages(1, start=7)
    other[2] = call("NOOSL", 12)
    path = schedule(files, voyages(1), other)
    assert "equally often" in files.refusal(path)
    assert calls(files.read(path, answers={"N1": "DEHAM-NLRTM-DEHAM-SEGOT"})) == CALLS


def test_other_json_is_refused(files, cases):
    assert "jcap new BOOK --case" in files.refusal(cases / "paper.json")
    assert "vessel 1, call 1" in files.refusal(schedule(files, [{"timestamps": []}]))


def test_parts_that_make_no_loop_and_a_malformed_status_are_refused(files):
    assert "No voyage of N1 in the period is whole" in files.refusal(
        schedule(files, voyages(1)[:2], voyages(1)[1:3])
    )
    assert "call 1: Its statusCodes" in files.refusal(schedule(files, [call("NLRTM", 0, statusCodes=7)]))
