"""Each method by itself, against a known optimum."""

import math
from unittest.mock import patch

import numpy as np
import pytest

from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network
from jcap_model.solve import solve_on
from jcap_model.solver.bound.descent import Descent
from jcap_model.solver.bound.multipliers import Multipliers
from jcap_model.solver.milp.model import build_milp
from jcap_model.solver.milp.solving import solve_exactly, solve_with_highs
from jcap_model.solver.parameters import PARAMETERS
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.flows import plan_from
from jcap_model.solver.routing.path_listing import useful_paths
from jcap_model.solver.routing.router import Router
from jcap_model.solver.run import Run

# A tiny case needs few steps. With these, more of the finding and proving is left to the branching.
FEW_STEPS = {
    "failed_turns": (1, 1),
    "diving_stage": (10, 60, 8),
    "coarse_stage": (8, 100, 40),
    "fine_stage": (100, 1000, 40),
    "branch_stage": (40, 1000, 30),
}


def check_milp_alone(case, best):
    """With no search before it, so that the MILP must find the optimum as well as prove it."""
    cargo, run = Cargo(Network(case)), Run(60, 0.0)
    solve_exactly(cargo, useful_paths(cargo), run, solve_with_highs)
    if best is None:
        assert (run.best, run.bound) == (None, -math.inf)
    else:
        assert plan_from(cargo, run.best).profit == pytest.approx(best, abs=1e-3)
        assert run.bound * cargo.network.unit == pytest.approx(best, abs=1e-2)


def check_relaxation(case, best):
    """It is one whichever paths are taken for detours."""
    cargo = Cargo(Network(case))
    paths = useful_paths(cargo)
    detours = {(lane, path) for lane, own in paths.items() for path in own[lane % 2 :: 2]}
    _, bound = solve_with_highs(build_milp(cargo, paths, detours), Clock(60), 0.0, None)
    assert bound * cargo.network.unit >= best - 1e-2


def solve_as_large(case, steps=FEW_STEPS):
    with patch.dict(vars(PARAMETERS), steps):
        return solve_on(Run(300, 0.0), case, may_enumerate=False)


def check_large_method(case, best, loss=1e-2, steps=FEW_STEPS):
    plan = solve_as_large(case, steps)
    assert best - loss <= plan.profit <= best + 1e-2
    assert plan.bound >= best - 1e-3
    return plan


def check_bound_at_any_multipliers(case, best, seed):
    """Every bound on the way down, and at multipliers drawn at random, is at least the optimum."""
    cargo, random = Cargo(Network(case)), np.random.default_rng(seed)
    network = cargo.network
    setup = network.setup([0] * network.service_count, [0] * network.service_count)
    descent = Descent(cargo, Router(cargo).route(setup, Clock(60)))
    bounds = [descent.bound(10), *descent.sharpen((10, 3000, 200), Clock(60))]
    settled = descent.multipliers
    for noise in (0.1, 3, 100):
        multipliers = Multipliers(*(each + random.normal(0, noise, each.shape) for each in settled))
        descent.move_to(
            descent.region, multipliers._replace(box=multipliers.box * case.settings.balance_empties)
        )
        bounds.append(descent.bound(10))
    assert min(bounds) * network.unit >= best - 1e-3
