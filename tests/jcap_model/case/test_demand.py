from dataclasses import replace

import numpy as np
import pytest

from jcap_model import Settings, spot_limit
from jcap_model.case.demand import history_limit, lane_spot_limits, spot_limits
from tests.jcap_model.builders import lane


@pytest.mark.parametrize(("confidence", "total"), [(0.5, 13650), (0.95, 6630)])
def test_spot_limits_add_up_to_the_papers_totals(paper, confidence, total):
    assert spot_limits(paper.with_confidence(confidence)).sum() == total


@pytest.mark.parametrize(
    ("arguments", "limit"),
    [
        ((290, 80, 0.95), 158),
        ((10, 30, 0.9), 0),
        ((100, 50, 0.5, "lognormal"), 89),
        ((4, 0, 0.9, "poisson"), 2),
    ],
)
def test_spot_limit(arguments, limit):
    assert spot_limit(*arguments) == limit


@pytest.mark.parametrize(("confidence", "limit"), [(0.1, 50), (0.2, 50), (0.21, 40), (0.6, 30), (0.99, 10)])
def test_a_history_gives_the_volume_reached_often_enough(confidence, limit):
    assert history_limit([30.5, 10, 50, 20, 40], confidence) == limit


@pytest.mark.parametrize(
    ("fields", "limits"),
    [
        ({"spot_sd": (3, 0, 4, 0, 0, 0, 0)}, [1, 0, 2, 0, 0, 0, 3]),  # 10 − 0.84 × 5 = 5.8
        ({"spot_sd": (3, 0, 4, 0, 0, 0, 0), "spot_distribution": "lognormal"}, [1, 0, 2, 0, 0, 0, 3]),  # 6.01
        ({"spot_distribution": "poisson"}, [1, 0, 3, 0, 0, 0, 3]),  # P(7 or more) = 0.87, P(8 or more) = 0.78
        # The weeks total 8, 8, 8, 4 and 12, though on each day the volume reached as often is 2.
        (
            {"spot_mean": (0,) * 7, "spot_history": ((2, 6, 4, 2, 6), (6, 2, 4, 2, 6), *[()] * 5)},
            [4, 4, *[0] * 5],
        ),
    ],
)
def test_by_week_the_limit_is_the_weeks_and_is_shared_among_the_days(fields, limits):
    small = replace(lane("AB"), **{"spot_mean": (2, 0, 3, 0, 0, 0, 5)} | fields)
    assert (
        lane_spot_limits(Settings(confidence=0.8, storage_cost=0, confidence_basis="week"), small) == limits
    )


def test_by_week_the_limits_are_the_audits(audit):
    random = np.random.default_rng(0)
    for confidence, factor in random.uniform((0.02, 0.5), (0.98, 1.5), (300, 2)).tolist():
        mean, sd = (random.integers(0, 40, (2, 7)) * random.integers(0, 2, 7) / 4).tolist()
        settings = Settings(confidence=confidence, storage_cost=0, confidence_basis="week")
        ours = lane_spot_limits(settings, replace(lane("AB"), spot_mean=mean, spot_sd=sd), factor)
        theirs = vars(settings), {"spot_mean": mean, "spot_sd": sd}, confidence, factor
        assert ours == audit.__globals__["spot_limits"](*theirs)
