import pytest

from jcap_model import load_case, solve


@pytest.fixture(scope="session")
def carrier(cases):
    """Its plan buys, sells, uses feeders, and leaves listed ships idle. Confidence is by week."""
    return solve(load_case(cases / "partners-7.json"))
