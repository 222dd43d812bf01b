from dataclasses import replace

from jcap_model import Finding, Lane, check_case, load_case
from jcap_model.case.like_warnings import grouped


def test_many_unreachable_lanes_are_one_finding_with_a_list(cases):
    case = load_case(cases / "paper.json")
    ports = tuple(replace(case.ports[0], port=f"P{number}") for number in range(229))
    lanes = (Lane(origin="SHA", destination=p.port, contract_rate=900, contract=(1,) * 7) for p in ports)
    (warning,) = check_case(replace(case, ports=case.ports + ports, lanes=(*case.lanes, *lanes)))
    assert "SHA → P1, SHA → P2" in warning.cause and "All 229 are in lanes 13 to 241." in warning.cause


def test_each_cell_can_still_be_found_and_unlike_warnings_stay_apart():
    def warning(cell, cure="Mend it."):
        return Finding(
            place=f"Calls!{cell}", cause="Odd.", cure=cure, sheet="Calls", cell=cell, is_warning=True
        )

    like, other = grouped([*map(warning, ["D5", "D6", "E9", "D7"]), warning("D8", "Delete it.")])
    assert like.cause.endswith("All 4 are in D5:D7 and E9.") and other == warning("D8", "Delete it.")
