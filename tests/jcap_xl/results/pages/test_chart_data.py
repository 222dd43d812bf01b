from itertools import pairwise

import pytest

from jcap_xl.results.pages import chart_data


@pytest.mark.parametrize("count", [1, 2, 10, 19, 20, 37, 38, 99])
def test_any_number_of_levels_is_spread_evenly_over_a_chart(count):
    curves = chart_data.SWEEP_CURVES
    rows = curves.block([(level, 1, 1, 1) for level in range(count)]).rows[1:]
    slots = [slot for slot, row in enumerate(rows) if row[0] is not None]
    assert len(rows) == curves.slots
    assert len(slots) == count or len(slots) >= curves.slots // 2
    assert len({b - a for a, b in pairwise(slots)}) <= 1
