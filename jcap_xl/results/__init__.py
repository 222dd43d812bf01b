"""Everything that JCAP writes into a workbook, whether it is open in Excel or on disk."""

from jcap_xl.results.storage.scenarios import load_scenario as load_scenario
from jcap_xl.results.storage.scenarios import save_scenario as save_scenario
from jcap_xl.results.storage.scenarios import scenario_names as scenario_names
from jcap_xl.results.storage.stored_plans import stored_plan as stored_plan
from jcap_xl.results.storage.stored_plans import stored_sweep_plans as stored_sweep_plans
from jcap_xl.results.writers import check_writable as check_writable
from jcap_xl.results.writers import clear_results as clear_results
from jcap_xl.results.writers import has_baseline as has_baseline
from jcap_xl.results.writers import write_baseline as write_baseline
from jcap_xl.results.writers import write_comparison as write_comparison
from jcap_xl.results.writers import write_findings as write_findings
from jcap_xl.results.writers import write_improvement as write_improvement
from jcap_xl.results.writers import write_plan as write_plan
from jcap_xl.results.writers import write_prices as write_prices
from jcap_xl.results.writers import write_risk as write_risk
from jcap_xl.results.writers import write_setups as write_setups
from jcap_xl.results.writers import write_status as write_status
from jcap_xl.results.writers import write_sweep as write_sweep
