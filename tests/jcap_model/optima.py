"""The cases that are compared with brute force, and its answers, which are stored because it is slow.

After a change to a case or to brute force, run `python -m tests.jcap_model.optima`.
"""

import hashlib
import json
from dataclasses import replace
from functools import cache
from pathlib import Path

from jcap_model import InfeasibleError, InputError, solve
from jcap_model.case.fingerprint import fingerprint
from tests.jcap_model import brute_force
from tests.jcap_model.random_cases import (
    tiny_cargo_case,
    tiny_case,
    tiny_partners_case,
    tiny_rates_case,
    tiny_voyage_case,
)

FILE = Path(__file__).with_suffix(".json")
# Between them they have every awkward feature, and the last three have no plan.
PARTNERS_SEEDS = 0, 1, 5, 6, 10, 11, 15, 32, 35, 40, 4, 9, 12
# Each rule of the kinds of cargo changes the optimum of one or more, and the last has no plan.
CARGO_SEEDS = 4, 10, 11, 13, 25, 30, 31, 1


def _unlimited_transshipments(seed):
    case = tiny_case(seed)
    lanes = tuple(replace(lane, contract=(0,) * 7, max_transshipments=None) for lane in case.lanes)
    settings = replace(case.settings, max_transshipments=None)
    return replace(case, settings=settings, lanes=lanes, services=case.services[:2])


# By kind and seed.
CASES = {
    # The last two send empties round a loop that costs nothing.
    "plain": {seed: tiny_case(seed, options=seed % 2 == 1) for seed in [*range(28), 103, 273]},
    "voyages": {seed: tiny_voyage_case(seed) for seed in range(30)},
    "rates": {seed: tiny_rates_case(seed) for seed in range(8)},
    "partners": {seed: tiny_partners_case(seed) for seed in PARTNERS_SEEDS},
    "cargo": {seed: tiny_cargo_case(seed) for seed in CARGO_SEEDS},
    "unlimited": {seed: _unlimited_transshipments(seed) for seed in (0, 8, 9, 13)},
}


def optimum(case):
    """None if the case has no plan. A case that is not stored is worked out."""
    known = stored()
    return known[key(case)] if key(case) in known else brute_force.best_profit(case)


def key(case):
    return f"{fingerprint(case)} at {case.settings.confidence:g}"


@cache
def stored():
    """Empty once brute force has been edited, as its answers may then be others."""
    content = json.loads(FILE.read_text(encoding="utf-8"))
    return content["optima"] if content["brute_force"] == _source_code_hash() else {}


def _source_code_hash():
    return hashlib.sha256(Path(brute_force.__file__).read_text(encoding="utf-8").encode()).hexdigest()[:16]


def _with_cures(cases):
    for case in cases:
        yield case
        if optimum(case) is None:
            try:
                solve(case)
            except InfeasibleError as failure:
                yield failure.cured
            except InputError:
                pass


def renew():
    cases = _with_cures(case for kind in CASES.values() for case in kind.values())
    optima = {key(case): (best := optimum(case)) and round(best, 6) for case in cases}
    content = {"brute_force": _source_code_hash(), "optima": optima}
    FILE.write_text(json.dumps(content, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    renew()
