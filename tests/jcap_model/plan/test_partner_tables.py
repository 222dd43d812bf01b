import pytest

from jcap_model import load_case, solve
from jcap_model.plan.accounts import UNSHARED_LINES


@pytest.mark.parametrize("number", [2, 9])
def test_the_tables_add_up_to_the_lines_of_the_profit(cases, number):
    plan = solve(load_case(cases / f"partners-{number}.json"))
    lines, deals, fleet = plan.profit_lines, plan.deals.groupby("side")["amount"].sum(), plan.fleet
    assert (deals["buy"], deals["sell"]) == pytest.approx((lines["Slots bought"], lines["Slots sold"]))
    assert plan.feeders["bill"].sum() == pytest.approx(-lines["Feeders"])
    assert fleet["cost"][fleet["service"].isna()].sum() == pytest.approx(-lines["Idle ships"])
    assert fleet["count"].sum() == sum(row.count for row in plan.case.fleet)

    accounts = plan.service_accounts.set_index("service")
    shared = {line: amount for line, amount in lines.items() if line not in UNSHARED_LINES}
    assert accounts.sum().to_dict() == pytest.approx(shared | {"Profit": sum(shared.values())})
    in_use = fleet.groupby("service")[["count", "cost"]].sum()
    assert in_use["count"].tolist() == plan.services.set_index("service")["our_ships"][in_use.index].tolist()
    assert in_use["cost"].sum() == pytest.approx(-accounts["Ships"][in_use.index].sum())
