"""Turn the relaxation's marginals into a set-up, by fixing one choice after another."""

import numpy as np

from jcap_model.network.graph import WEEK, Setup
from jcap_model.solver.bound.descent import Descent
from jcap_model.solver.bound.region import Region
from jcap_model.solver.routing.quotas import assign_options, only_hard_limits, options_within_quotas
from jcap_model.solver.search.local_search import Search

DIVE_REPAIR_SWEEPS = 15
DIVE_SHARPNESS = 50
STEPS_TO_SETTLE = 20
STEPS_BETWEEN_WEEKDAYS = 4
STEPS_BETWEEN_OPTIONS = 8
AS_GOOD_AS_DECIDED = 0.97
# Early choices shape the rest, so they are made singly, and one more at a time after each so many.
DECIDED_FOR_ONE_MORE = 3


def dive(descent: Descent, search: Search) -> Setup | None:
    """Weekdays go first, since the relaxation then judges ships well, unless they depend on the options."""
    net = descent.network
    if net.timetable_count > 1:
        _decide_all(descent, search, is_option=True)
    region = _decide_all(descent, search, is_option=False)
    setup = net.setup(region.days.argmax(axis=1).tolist(), region.options.argmax(axis=1).tolist())
    setup, in_time = search.transit_repair.repair(setup, search.clock, DIVE_REPAIR_SWEEPS)
    if not in_time:
        setup = net.setup(search.best.setup.days, setup.options)
    if net.timing_matters:
        descent.move_to(Region(net, np.array(setup.days)[:, None] == WEEK, region.options))
    options = options_within_quotas(net, _decide_all(descent, search, is_option=True).options.astype(float))
    return net.setup(setup.days, options) if options and not search.clock.over else None


def _decide_all(descent: Descent, search: Search, is_option: bool) -> Region:
    net, region, steps, taken = descent.network, descent.region, STEPS_TO_SETTLE, 0
    while (undecided := (region.options if is_option else region.days).sum(axis=1) > 1).any():
        share = np.zeros((region.options if is_option else region.days).shape)
        for _ in range(steps):
            if search.clock.over:
                return region
            share += descent.step(DIVE_SHARPNESS)[is_option] / steps
            if (taken := taken + 1) % STEPS_TO_SETTLE == 0:
                descent.bound(DIVE_SHARPNESS)
        # Fix the surest services, for weekdays weighted by their cargo, and any as good as decided.
        decided = share.max(axis=1) > AS_GOOD_AS_DECIDED
        share *= search.random.lognormal(sigma=0.15, size=share.shape)
        sureness = np.where(undecided, share.max(axis=1) * (1 if is_option else descent.setups.day_teu), -1)
        decided[np.argsort(-sureness)[: 1 + (~undecided).sum() // DECIDED_FOR_ONE_MORE]] = True
        best = share.argmax(axis=1)
        if is_option:
            merit = share * descent.setups.option_teu[:, None]
            best = np.array(assign_options(net, region.options, merit, only_hard_limits(net)) or best)
        keep = (best[:, None] == np.arange(share.shape[1])) | ~(decided & undecided)[:, None]
        masks = (region.days, region.options & keep) if is_option else (region.days & keep, region.options)
        descent.move_to(region := Region(descent.network, *masks))
        steps = STEPS_BETWEEN_OPTIONS if is_option else STEPS_BETWEEN_WEEKDAYS
    return region
