import copy
import json
import random
from dataclasses import replace

import numpy as np
import pytest

from jcap_model import InputError, case_from_dict, case_to_dict, check_case, load_case, save_case
from jcap_model.case.faults import find_faults
from jcap_model.case.json_format import parse_case

DELETE = object()


@pytest.fixture
def data(cases):
    return json.loads((cases / "small-3.json").read_text(encoding="utf-8"))


def changed(data, path, value):
    data = parent = copy.deepcopy(data)
    for step in path[:-1]:
        parent = parent[step]
    if value is DELETE:
        del parent[path[-1]]
    else:
        parent[path[-1]] = value
    return data


def faults(data):
    with pytest.raises(InputError) as caught:
        case_from_dict(data)
    return [str(finding) for finding in caught.value.findings]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_every_unicode_encoding_is_read(data, encoding, tmp_path):
    text = json.dumps(data, ensure_ascii=False, indent=1).replace("\n", "\r\n")
    (tmp_path / "case.json").write_bytes(text.encode(encoding))
    assert load_case(tmp_path / "case.json") == case_from_dict(data)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{\n"name": "Göteborg"}'.encode("cp1252"), "line 2: The text is not UTF-8"),
        (b'{"a": 1\n"b": 2}', "line 2, column 1: It is not valid JSON"),
        (b'{"port": "SIN", "port": "SHA"}', 'has "port" twice'),
        (b"[" * 100_000, "nested too deeply"),
        (b"[]", "not a case"),
        (b'{"flows": []}', "a plan, not a case"),
        (b'{"format": 99}', "newer release"),
    ],
    ids=["code page", "syntax", "repeated key", "nesting", "list", "plan", "newer"],
)
def test_a_file_that_is_no_case_says_why(content, words, tmp_path):
    (tmp_path / "case.json").write_bytes(content)
    with pytest.raises(InputError, match=words):
        load_case(tmp_path / "case.json")


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("services", 2, "service"), 101),
        (("services", 0, "calls", 0, "port"), " hub\u00a0"),
        (("lanes", 1, "destination"), "Go\u0308teborg"),
        (("services", 0, "departure_days"), ["monday", "TUE", "Thurs", "Sun"]),
        (("ship_types", 0, "capacity"), 250.0),
        (("lanes", 0, "max_transshipments"), DELETE),
        (("lanes", 0, "spot_history"), [[]] * 7),
        (("lanes", 0, "comment"), "checked in March"),
    ],
)
def test_other_spellings_are_the_same_case(data, path, value):
    assert parse_case(changed(data, path, value)) == (case_from_dict(data), [])


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (
            ("lanes", 0, "contract", 4),
            2.5,
            "Lane 1 (NAN → 0123), contract on Fri: The contract volume is 2.5, not a",
        ),
        (
            ("lanes", 0, "spot_sd", 0),
            float("nan"),
            "spot_sd on Mon: The standard deviation is nan, not a number",
        ),
        (("lanes", 0, "spot_mean"), [1, 2, 3, 4, 5], "It is a list of 5. Give seven volumes"),
        (("lanes", 0, "spot_rate"), DELETE, "spot_rate: The spot rate is missing"),
        (("lanes", 0, "spot_rate"), "1.300", "without quotation marks"),
        (("lanes", 0, "max_transit_days"), 0, "The transit limit is 0"),
        (
            ("lanes", 0, "max_transshipment"),
            1,
            'There is no field "max_transshipment". Did you mean max_transshipments?',
        ),
        (("lanes", 0, "spot_history"), [1, 2, 3], "not a list for each weekday"),
        (("lanes", 0, "destination"), "NAN", "ends where it starts"),
        (("lanes", 0, "destination"), "HBU", "Did you mean HUB?"),
        (("lanes", 0), "NAN to HUB", "Give a record"),
        (
            ("services", 1, "calls", 2, "sailing_days"),
            None,
            "Service 2 (Loop), call 3, sailing_days: The sailing",
        ),
        (("services", 1, "ship_types"), ["Z"], 'There is no ship type "Z"'),
        (("services", 1, "service"), "BUTTERFLY", "same name as service 1"),
        (("ship_types", 0, "capacity"), True, "true, not a number"),
        (("settings", "confidence"), 95, "such as 0.95"),
        (("settings",), DELETE, "Settings: It is missing"),
    ],
)
def test_a_fault_names_its_record_and_field(data, path, value, message):
    (fault,) = faults(changed(data, path, value))
    assert message in fault


def test_all_faults_are_listed_at_once(data):
    data["ports"][1]["laden_handling"] = -1
    data["lanes"].append(data["lanes"][0])
    data["settings"]["storage_cost"] = "ten"
    assert len(faults(data)) == 3


def test_a_field_that_is_not_used_gets_one_warning(data):
    for lane in data["lanes"]:
        lane["trade"] = "Asia"
    (warning,) = parse_case(data)[1]
    assert warning.is_warning and '"trade"' in warning.cause


def test_any_one_value_damaged_is_a_fault_or_a_valid_case(data):
    def paths(value, path=()):
        steps = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
        return [path] + [below for step in steps for below in paths(value[step], (*path, step))]

    values = [
        DELETE,
        None,
        True,
        -1,
        0,
        0.5,
        10**400,
        float("inf"),
        "",
        "x",
        "\ud800",
        [],
        [[]],
        [None],
        {},
        {"a": 1},
    ]
    draw, everywhere = random.Random(1), paths(data)[1:]
    for _ in range(1000):
        try:
            case = case_from_dict(changed(data, draw.choice(everywhere), draw.choice(values)))
        except InputError as error:
            assert all(finding.place and finding.cause and finding.cure for finding in error.findings)
        else:
            assert all(finding.is_warning for finding in check_case(case))


def test_a_saved_case_loads_the_same_even_with_numpy_numbers(data, tmp_path):
    case = case_from_dict(data)
    case = replace(case, lanes=(replace(case.lanes[0], contract=tuple(np.arange(7))),))
    assert find_faults(case) == []
    save_case(case, tmp_path / "case.json")
    assert load_case(tmp_path / "case.json") == case


def test_a_case_past_the_limits_gets_that_one_fault(data):
    case = case_from_dict(data)
    (fault,) = check_case(replace(case, lanes=case.lanes[:1] * 50_001))
    assert "at most 50,000" in fault.cause
    assert "shortfall_penalty" not in case_to_dict(case)["lanes"][0]


def test_comments_trailing_commas_and_quoted_numbers_are_read(data, tmp_path):
    case = case_from_dict(data)
    data["ship_types"][0]["capacity"] = str(case.ship_types[0].capacity)
    text = json.dumps(data | {"_link": "a//b, ]"}, indent=1)
    (tmp_path / "case.json").write_text(f"// Budget\n{text[:-2]}, /* end */\n}}")
    assert load_case(tmp_path / "case.json") == case


def test_a_lane_names_its_services_in_a_case_with_no_feeders(data):
    data["lanes"][0]["services"] = [name := data["services"][0]["service"]]
    assert case_from_dict(data).lanes[0].services == (name,)
