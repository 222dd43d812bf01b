import numpy as np
import pytest

from jcap_model import Choice
from jcap_model.analysis.risk.shortlist import Contender, draw_up
from tests.jcap_model.builders import lane, loop, small_case

CASE = small_case([loop("S", "AB")], [lane("AB", spot=10)])
MON, TUE, WED, THU = (
    (Choice(service="S", departure_day=day, ship_type="Small"),) for day in ("Mon", "Tue", "Wed", "Thu")
)


def test_chance_passes_for_a_difference_about_one_time_in_twenty():
    random, clear = np.random.default_rng(0), []
    for _ in range(600):
        weeks = 1000 * random.normal(size=200) + 300 * random.normal(size=(2, 200))
        a, b = (Contender(label="", choices=(), profits=own) for own in weeks)
        clear.append([lead.is_clear for lead in a.against(b)])
    assert np.mean(clear, axis=0) == pytest.approx([0.05, 0.05], abs=0.03)


def test_the_list_drops_what_is_beaten_and_names_what_cannot_be_told_apart():
    market = 10_000 + 1000 * np.random.default_rng(1).normal(size=300)
    poorest = market < np.quantile(market, 0.2)
    profits = {MON: market, TUE: market + 10 - 30 * poorest + np.resize([-300, 300], 300), WED: market - 1}
    profits[THU] = market - 500 + 1200 * poorest
    found = draw_up(CASE, MON, (), profits, profits, 0, [])
    assert [(entry.label, entry.choices) for entry in found.entries] == [
        ("Best mean", TUE),
        ("Plan", MON),
        ("Best worst tenth", THU),
    ]
    assert "cannot be told apart on the mean: 1 and 2." in found.sentences()[1]
    assert found.table["mean_lead"][2] == pytest.approx(-500 + 1200 * 0.2)


def test_a_few_weeks_tell_nothing_of_the_worst_tenth():
    weeks = np.arange(10.0) + 100
    found = draw_up(CASE, MON, TUE, {MON: weeks, TUE: weeks - 50}, [MON, TUE], 0, [])
    assert "cannot be told apart on the worst tenth: 1 and 2." in found.summary()
