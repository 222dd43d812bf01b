from dataclasses import replace

import numpy as np
import pytest

from jcap_model import suggest_correlation
from jcap_model.case.random_demand import SpotSampler
from tests.jcap_model.builders import correlated, each, one


def with_history(case, correlation, weeks):
    sampler = SpotSampler(correlated(case, correlation), seed=2)
    drawn = np.array([sampler.week(week) for week in range(weeks)]).transpose(1, 2, 0).tolist()
    lanes = zip(case.lanes, drawn, strict=True)
    return replace(
        case, lanes=tuple(replace(own, spot_history=tuple(map(tuple, days))) for own, days in lanes)
    )


@pytest.mark.parametrize("correlation", [0, 0.3, 0.6, 1])
def test_it_recovers_the_correlation_that_drew_the_history(paper, correlation):
    found = suggest_correlation(with_history(paper, correlation, 300))
    assert (found.correlation, found.weeks) == (pytest.approx(correlation, abs=0.06), 300)


def test_small_counts_with_many_ties_do_not_hide_it(paper):
    sparse = each(paper, "lanes", spot_mean=(0.5,) * 7, spot_distribution="poisson")
    assert suggest_correlation(with_history(sparse, 0.4, 300)).correlation == pytest.approx(0.4, abs=0.07)


def test_a_history_of_other_weeks_is_left_out(paper):
    case = with_history(paper, 1, 20)
    case = one(case, "lanes", 0, spot_history=tuple(day[:-2][::-1] for day in case.lanes[0].spot_history))
    assert suggest_correlation(case).correlation == 1


def test_too_little_history_suggests_nothing(paper):
    assert suggest_correlation(paper) is None
    assert suggest_correlation(with_history(paper, 0.6, 7)) is None
    assert suggest_correlation(each(paper, "lanes", spot_history=((5,) * 20,) * 7)) is None
