"""The exact method: every useful path listed, in one mixed-integer program."""

from jcap_model.exact.pyomo_start import import_pyomo

import_pyomo()
