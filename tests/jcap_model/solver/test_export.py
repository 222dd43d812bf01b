import re
import shutil
import subprocess

import highspy
import pytest

from jcap_model import export_model, load_case, solve
from tests.jcap_model.builders import CARGO_OPTIMA, OPTIMA, PARTNERS_OPTIMA, lane, loop, one, small_case


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_an_exported_model_has_the_same_optimum(cases, tmp_path, suffix):
    path = tmp_path / f"model{suffix}"
    assert export_model(load_case(cases / "small-3.json"), path) is None
    assert optimum_of(path) == pytest.approx(OPTIMA["small-3"], abs=0.005)
    assert "Goteborg" in path.read_text(encoding="ascii")


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_awkward_names_stay_names_in_an_exported_model(tmp_path, suffix):
    ports = ["1-2", "1+2", "=1 >= 上海"]
    case = small_case(
        [loop("end: free", ports)], [lane(ports[:2], 5), lane(ports[1::-1], spot=9)], ports=ports
    )
    case = one(case, "ship_types", 0, ship_type="-1e5 \\* x")
    export_model(case, tmp_path / f"model{suffix}")
    assert optimum_of(tmp_path / f"model{suffix}") == pytest.approx(solve(case).profit)


@pytest.mark.parametrize(
    ("name", "profit"),
    [
        *((f"partners-{n}", best) for n, best in PARTNERS_OPTIMA.items()),
        ("tenders-9", CARGO_OPTIMA["tenders-9"]),
    ],
)
def test_cbc_finds_the_same_optimum_with_partners_and_kinds_of_cargo(cases, needs, tmp_path, name, profit):
    needs(shutil.which("cbc"), "the cbc solver")
    assert export_model(load_case(cases / f"{name}.json"), tmp_path / "model.lp") is None
    log = subprocess.check_output(["cbc", tmp_path / "model.lp", "solve"], text=True)
    assert "Optimal solution found" in log
    assert float(re.search(r"Objective value: +(\S+)", log)[1]) == pytest.approx(profit, abs=0.005)


def test_a_model_of_generated_paths_says_so(large, tmp_path, monkeypatch):
    monkeypatch.setattr("jcap_model.solver.export.MOST_EFFORT", 10)
    assert "no bound" in export_model(large, tmp_path / "model.lp")
    assert "flow(P001." in (tmp_path / "model.lp").read_text(encoding="ascii")


def optimum_of(path):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.setOptionValue("mip_rel_gap", 0)
    highs.run()
    return highs.getInfo().objective_function_value
