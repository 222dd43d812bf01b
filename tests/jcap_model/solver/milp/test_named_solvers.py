import math
import shutil
import subprocess
from dataclasses import replace

import pytest

from jcap_model import load_case, solve
from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network
from jcap_model.solver.engine import find_plan
from jcap_model.solver.milp.model import build_milp
from jcap_model.solver.milp.named_solvers import named_solver
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.path_listing import useful_paths
from jcap_model.solver.run import Run
from jcap_model.solver.task import Task
from tests.jcap_model.builders import OPTIMA


@pytest.mark.parametrize(("solver", "program"), [("highs", None), ("glpk", "glpsol"), ("cbc", "cbc")])
def test_another_solver_proves_the_same_optimum(cases, needs, solver, program):
    needs(program is None or shutil.which(program), f"the {solver} solver")
    plan = solve(load_case(cases / "small-14.json"), solver=solver)
    assert (plan.status, plan.profit) == ("optimal", pytest.approx(OPTIMA["small-14"], abs=0.005))


def test_a_solver_that_overruns_is_ended_and_proves_nothing(cases, needs, monkeypatch):
    def overrun(solver, command):
        raise subprocess.TimeoutExpired(command.cmd, solver._timelimit)

    needs(shutil.which("cbc"), "the cbc solver")
    monkeypatch.setattr("pyomo.opt.solver.SystemCallSolver._execute_command", overrun)
    cargo = Cargo(Network(load_case(cases / "small-14.json")))
    assert named_solver("cbc")(build_milp(cargo, useful_paths(cargo)), Clock(1), 0.0, None) == (
        False,
        math.inf,
    )


def test_another_solver_on_generated_paths_lends_no_bound(small):
    """With the set-up given, nothing can end the run before that solver's turn."""
    plan, run, found = solve(small), Run(300, 0.0), []

    def with_too_low_a_bound(model, clock, gap, on_bound):
        found.append(named_solver("highs")(model, clock, gap, None)[0])
        if on_bound:
            on_bound(0.0)
        return found[-1], 0.0

    services = tuple(
        replace(service, ship_types=(choice.ship_type,), departure_days=(choice.departure_day,))
        for service, choice in zip(small.services, plan.choices, strict=True)
    )
    cargo = Cargo(Network(replace(small, services=services)))
    run.perform(lambda: find_plan(Task(cargo, None, solver=with_too_low_a_bound), run))
    assert found and all(found)
    assert run.profit * cargo.network.unit == pytest.approx(OPTIMA["small-14"], abs=0.005)
    assert math.inf > run.bound * cargo.network.unit >= OPTIMA["small-14"] - 0.005
