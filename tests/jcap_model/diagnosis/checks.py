import pytest

from jcap_model import InfeasibleError, solve
from jcap_model.solve import solve_on
from jcap_model.solver.run import Run


def by_both_methods(explained, with_large_method):
    names = [*((name, True) for name in explained), *((name, False) for name in with_large_method)]
    return pytest.mark.parametrize(("name", "is_small"), names)


def check_cause_and_cure(case, *phrases, is_small):
    """Returns the message."""
    with pytest.raises(InfeasibleError) as failure:
        solve_on(Run(120, 0.0), case, may_enumerate=is_small)
    assert [phrase for phrase in phrases if phrase not in str(failure.value)] == [], failure.value
    assert solve(failure.value.cured, gap=0.9).choices
    return str(failure.value)
