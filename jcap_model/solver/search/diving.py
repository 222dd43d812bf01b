"""Turn the relaxation's marginals into a set-up, by fixing one choice after another."""

import numpy as np

from jcap_model.network.graph import WEEK, Setup
from jcap_model.solver.bound.descent import Descent
from jcap_model.solver.bound.region import Region
from jcap_model.solver.parameters import PARAMETERS
from jcap_model.solver.routing.quotas import assign_options, options_within_quotas
from jcap_model.solver.search.local_search import Search


def dive(descent: Descent, search: Search) -> Setup | None:
    """Weekdays go first, since the relaxation then judges ships well, unless they depend on the options."""
    net = descent.network
    if net.timetable_count > 1:
        _decide_all(descent, search, is_option=True)
    region = _decide_all(descent, search, is_option=False)
    setup = net.setup(region.days.argmax(axis=1).tolist(), region.options.argmax(axis=1).tolist())
    setup, in_time = search.transit_repair.repair(setup, search.clock, PARAMETERS.dive_repair_sweeps)
    if not in_time:
        setup = net.setup(search.best.setup.days, setup.options)
    if net.timing_matters:
        descent.move_to(Region(net, np.array(setup.days)[:, None] == WEEK, region.options))
    options = options_within_quotas(net, _decide_all(descent, search, is_option=True).options.astype(float))
    return net.setup(setup.days, options) if options and not search.clock.over else None


def _decide_all(descent: Descent, search: Search, is_option: bool) -> Region:
    net, region, steps, taken = descent.network, descent.region, PARAMETERS.steps_to_settle, 0
    while (undecided := (region.options if is_option else region.days).sum(axis=1) > 1).any():
        share = np.zeros((region.options if is_option else region.days).shape)
        for _ in range(steps):
            if search.clock.over:
                return region
            share += descent.step(PARAMETERS.dive_sharpness)[is_option] / steps
            if (taken := taken + 1) % PARAMETERS.steps_to_settle == 0:
                descent.bound(PARAMETERS.dive_sharpness)
        # Fix the surest services, for weekdays weighted by their cargo, and any as good as decided.
        decided = share.max(axis=1) > PARAMETERS.as_good_as_decided
        share *= search.random.lognormal(sigma=0.15, size=share.shape)
        sureness = np.where(undecided, share.max(axis=1) * (1 if is_option else descent.setups.day_teu), -1)
        decided[np.argsort(-sureness)[: 1 + (~undecided).sum() // PARAMETERS.decided_for_one_more]] = True
        best = share.argmax(axis=1)
        if is_option:
            merit = share * descent.setups.option_teu[:, None]
            best = np.array(assign_options(net, region.options, merit, np.zeros(len(net.quotas))) or best)
        keep = (best[:, None] == np.arange(share.shape[1])) | ~(decided & undecided)[:, None]
        masks = (region.days, region.options & keep) if is_option else (region.days & keep, region.options)
        descent.move_to(region := Region(descent.network, *masks))
        steps = PARAMETERS.steps_between_options if is_option else PARAMETERS.steps_between_weekdays
    return region
