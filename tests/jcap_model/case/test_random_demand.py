from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from jcap_model import Settings
from jcap_model.case.demand import lane_spot_limits, spot_limits
from jcap_model.case.random_demand import RAREST, SpotSampler, _poisson_quantile, open_market
from tests.jcap_model.builders import correlated, lane, loop, monday, small_case

WEEKS = 2500
OBSERVED = tuple(np.random.default_rng(0).permutation(400).tolist())
LANES = (
    lane("AB", spot=400, spot_sd=monday(90)),
    lane("BA", spot=400, spot_sd=monday(300), spot_distribution="lognormal"),
    lane("AC", spot=400, spot_distribution="poisson"),
    lane("CA", spot_history=(OBSERVED, *[()] * 6)),
)
CASE = small_case([loop("S", "ABC")], LANES)


@pytest.fixture(scope="module", params=[0, 0.6])
def correlation(request):
    return request.param


@pytest.fixture(scope="module")
def draws(correlation):
    sampler = SpotSampler(correlated(CASE, correlation), seed=1)
    return np.array([sampler.week(week)[:, 0] for week in range(WEEKS)])


@pytest.mark.parametrize("confidence", [0.05, 0.5, 0.8, 0.95])
def test_draws_reach_the_limit_as_often_as_promised(draws, confidence):
    limits = np.array(
        [lane_spot_limits(Settings(confidence=confidence, storage_cost=0), each)[0] for each in LANES]
    )
    noise = 3.5 * (confidence * (1 - confidence) / WEEKS) ** 0.5
    assert ((draws >= limits).mean(axis=0) > confidence - noise).all()
    assert ((draws > limits).mean(axis=0) < confidence + noise).all()


def test_the_scores_of_all_kinds_of_demand_have_the_market_correlation(draws, correlation):
    scores = stats.norm.ppf(stats.rankdata(draws, axis=0) / (WEEKS + 1))
    assert np.corrcoef(scores.T)[np.triu_indices(4, 1)] == pytest.approx([correlation] * 6, abs=0.055)


def test_the_limits_at_the_rarest_level_hold_every_draw(draws):
    assert (draws <= spot_limits(CASE.with_confidence(RAREST))[:, 0]).all()


def test_in_a_market_that_moves_as_one_like_lanes_and_days_draw_alike():
    lanes = tuple(replace(lane(ends), spot_mean=(50,) * 7, spot_sd=(20,) * 7) for ends in ("AB", "BA"))
    sampler = SpotSampler(correlated(replace(CASE, lanes=lanes), 1), seed=0)
    for week in range(5):
        assert (sampler.week(week) == max(0, int(50 + 20 * sampler.market(week)))).all()


def test_the_poisson_quantile_is_scipys():
    mean, score = np.meshgrid([0, 0.01, 0.7, 4, 35, 2000], np.linspace(-5.9, 5.9, 41))
    assert (_poisson_quantile(mean, score) == stats.poisson.ppf(stats.norm.cdf(score), mean)).all()


def test_by_week_draws_reach_the_limit_on_all_days_as_often_as_promised(correlation):
    means, sds = (0.5, 9, 0, 14, 3, 0.2, 20), (1, 8, 0, 9, 3, 1, 15)
    lanes = [replace(each, spot_mean=means, spot_sd=sds) for each in LANES[:3]]
    lanes.append(lane("CA", spot_history=(OBSERVED, (), OBSERVED, *[()] * 4)))
    case = correlated(
        small_case([loop("S", "ABC")], lanes, confidence=0.8, confidence_basis="week"), correlation
    )
    sampler, limits = SpotSampler(case, seed=1), spot_limits(case)
    drawn = np.array([sampler.week(week) for week in range(1000)])
    assert ((drawn >= limits).all(axis=2).mean(axis=0) > 0.8 - 0.04).all()
    assert ((drawn.sum(axis=2) > limits.sum(axis=1)).mean(axis=0) < 0.8 + 0.04).all()
    assert (drawn <= spot_limits(open_market(case))).all()


def test_past_weeks_shape_the_draws_and_leave_the_limit_to_the_mean():
    past = (0, 0, 30, 10)
    sd = float(np.std(past, ddof=1))
    lanes = [
        lane(ends, spot=mean, spot_sd=monday(sd), past_weeks=past) for ends, mean in (("AB", 10), ("BA", 15))
    ]
    case = small_case([loop("S", "ABC")], lanes)
    case = replace(case, settings=replace(case.settings, confidence=0.5, confidence_basis="week"))
    assert spot_limits(case).sum(axis=1).tolist() == [10, 15]
    totals = np.array([SpotSampler(case, seed=1).week(week).sum(axis=1) for week in range(40)])
    assert [set(each) for each in totals.T.tolist()] == [{0, 10, 30}, {5, 15, 35}]
