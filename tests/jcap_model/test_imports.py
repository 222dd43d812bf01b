import subprocess
import sys

import pytest

import jcap_model


def test_the_model_loads_no_spreadsheet_code():
    script = "import sys; from jcap_model import *; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "pyomo" in loaded
    assert not {"jcap_xl", "xlwings", "openpyxl", "xlsxwriter", "pyopenvba"} & set(loaded)


def test_a_network_with_few_setups_is_proven_without_loading_pyomo(cases):
    script = """
import sys, jcap_model
print(jcap_model.solve(jcap_model.load_case(sys.argv[1])).status, "pyomo" in sys.modules)
"""
    said = subprocess.check_output([sys.executable, "-c", script, cases / "paper.json"], text=True)
    assert said.split() == ["optimal", "False"]


def test_a_name_that_is_not_public_is_not_found():
    with pytest.raises(AttributeError):
        _ = jcap_model.Router
