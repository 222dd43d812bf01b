from dataclasses import replace

import pytest

from jcap_model import Call, check_case, load_case
from jcap_model.network.checks.plausibility import implausible_figures


def changed(record, path, value):
    step, *rest = path
    old = record[step] if isinstance(step, int) else getattr(record, step)
    new = changed(old, rest, value) if rest else value
    return (
        (*record[:step], new, *record[step + 1 :])
        if isinstance(step, int)
        else replace(record, **{step: new})
    )


@pytest.mark.parametrize(
    ("name", "path", "value"),
    [
        ("paper", ("services", 0, "calls", 1, "dwell_days"), 21),
        ("paper", ("services", 0, "calls", 1, "sailing_days"), 96),
        ("paper", ("ship_types", 0, "capacity"), 3),
        ("paper", ("ship_types", 0, "daily_cost"), 12.8),
        ("paper", ("lanes", 1, "spot_rate"), 13_000),
        ("paper", ("lanes", 1, "contract", 2), 9_000),
        ("paper", ("lanes", 1, "spot_sd", 0), 0.25),
        ("paper", ("lanes", 1, "spot_sd", 0), 14_400),
        ("voyage-4", ("ship_types", 0, "draft"), 39),
        ("voyage-4", ("ship_types", 0, "design_speed"), 37),
        ("voyage-4", ("ship_types", 0, "fuel_at_sea"), 60_000),
        ("voyage-4", ("ship_types", 0, "suez_fee"), 0.4),
        ("voyage-4", ("settings", "fuel_price"), 0.6),
    ],
)
def test_a_figure_that_no_service_has(cases, name, path, value):
    case = changed(load_case(cases / f"{name}.json"), path, value)
    assert [at for at, *_ in implausible_figures(case)] == [path]


def test_with_no_deviations_rho_changes_nothing(cases):
    case = load_case(cases / "paper.json").with_confidence(0.95)
    (warning,) = check_case(replace(case, lanes=tuple(replace(x, spot_sd=(0,) * 7) for x in case.lanes)))
    assert "ρ changes nothing" in warning.cause


def test_sound_cases_have_no_such_figure(shared):
    paths = [*shared.glob("cases/*.json"), *shared.glob("cases/voyage/*.json")]
    paths = [path for path in paths if not path.stem.endswith(("-design", "-flow"))]
    assert len(paths) > 20
    assert [path.name for path in paths if any(implausible_figures(load_case(path)))] == []


@pytest.mark.parametrize(
    ("days", "said"),
    [
        (7 / 3, []),
        (2.3333333, ["The days up to here add up to 6.9999999, which still counts as day 6."]),
        (2.3333334, ["Its days add up to 7.0000002, just over whole weeks, which takes one more ship."]),
    ],
)
def test_rounded_times_that_just_miss_a_day_or_a_week(cases, days, said):
    case = load_case(cases / "paper.json")
    calls = tuple(Call(port=call.port, dwell_days=0, sailing_days=days) for call in case.services[0].calls)
    found = check_case(changed(case, ("services", 0, "calls"), calls))
    assert [each.cause for each in found if each.field[:2] == ("services", 0)] == said
