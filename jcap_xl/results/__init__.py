"""Everything that JCAP writes into a workbook, whether it is open in Excel or on disk."""

from jcap_xl.results.scenarios import load_scenario, save_scenario, scenario_names
from jcap_xl.results.stored import stored_plan, stored_sweep_plans
from jcap_xl.results.writers import (
    check_writable,
    clear_results,
    write_comparison,
    write_findings,
    write_plan,
    write_prices,
    write_risk,
    write_status,
    write_sweep,
)

__all__ = [
    "check_writable",
    "clear_results",
    "load_scenario",
    "save_scenario",
    "scenario_names",
    "stored_plan",
    "stored_sweep_plans",
    "write_comparison",
    "write_findings",
    "write_plan",
    "write_prices",
    "write_risk",
    "write_status",
    "write_sweep",
]
