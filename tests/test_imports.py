import ast
import tomllib
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import grimp
import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = ("jcap_model", "jcap_xl")


@pytest.fixture(scope="module")
def graph():
    return grimp.build_graph(*PACKAGES, cache_dir=None)


@pytest.fixture(scope="module")
def layers():
    """The layers that pyproject.toml gives each package, from the top down, as sets of names."""
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    return {
        package: [set(layer.split(" | ")) for layer in contract["layers"]]
        for contract in settings["tool"]["importlinter"]["contracts"]
        if contract["type"] == "layers"
        for package in contract["containers"]
    }


def test_no_modules_import_each_other_in_a_circle(graph):
    """import-linter compares siblings, and so misses a circle through a package's own __init__."""
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert imports["jcap_xl.cli.__main__"] == {"jcap_xl.cli"}
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as circle:
        pytest.fail(" imports ".join(reversed(circle.args[1])))


def test_a_package_with_subfolders_has_a_layer_for_everything_in_it(graph, layers):
    folders = {module.rpartition(".")[0] for module in graph.modules} - {""}
    for package in {folder.rpartition(".")[0] for folder in folders} - {""}:
        placed = {f"{package}.{name}" for layer in layers.get(package, []) for name in layer}
        assert placed == graph.find_children(package), package


def test_no_layer_imports_one_above_it(graph, layers):
    for package, names in layers.items():
        order = [grimp.Layer(*layer) for layer in names]
        assert not graph.find_illegal_dependencies_for_layers(order, containers={package})


def test_no_two_classes_have_one_name():
    files = defaultdict(list)
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ClassDef):
                files[node.name].append(path.relative_to(ROOT).as_posix())
    assert "Case" in files
    repeated = {name: paths for name, paths in files.items() if len(paths) > 1}
    assert not repeated
