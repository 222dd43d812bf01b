from benchmarks import run
from benchmarks.generate import generate
from jcap_model import check_case


def test_the_benchmark_sets_both_methods_side_by_side(cases, tmp_path, capsys):
    run.main([str(cases / "small-12.json"), str(cases / "small-7.json"), "--plans", str(tmp_path)])
    rows = [line.strip("| ").split(" | ")[:3] for line in capsys.readouterr().out.splitlines()[2:]]
    assert rows == [
        ["small-12", "JCAP", "250,433.00"],
        ["small-12", "plain MILP", "250,433.00"],
        ["small-7", "JCAP", "infeasible"],
        ["small-7", "plain MILP", "infeasible"],
    ]
    assert [path.name for path in tmp_path.iterdir()] == ["small-12.json"]


def test_a_seed_always_gives_the_same_sound_network():
    case = generate(ports=12, lanes=40, seed=3)
    assert case == generate(ports=12, lanes=40, seed=3) != generate(ports=12, lanes=40, seed=4)
    assert (len(case.ports), len(case.lanes)) == (12, 40)
    assert all(finding.is_warning for finding in check_case(case))
