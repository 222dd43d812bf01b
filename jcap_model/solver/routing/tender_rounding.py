"""From a routing that takes parts of tenders, to one that takes or declines each in whole."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.columns import Columns
from jcap_model.solver.routing.router import NEGLIGIBLE_TEU, Routed

# With more batches, a tender goes to the nearer side without the other being tried.
MOST_BATCHES_TO_TRY_BOTH = 10_000


def with_tenders_decided(routed: Routed, clock: Clock) -> tuple[Routed, tuple[bool, ...]] | None:
    """A dive in the routing's own router. Returns a routing of the cargo that is left, and what is not."""
    router, cargo = routed.router, routed.columns.cargo
    assert router is not None
    least, most = np.zeros(cargo.tenders.count), np.ones(cargo.tenders.count)
    is_large = cargo.batch_count > MOST_BATCHES_TO_TRY_BOTH
    try:
        while (doubt := np.abs(routed.side.declined - routed.side.declined.round())).max() > NEGLIGIBLE_TEU:
            tender = int(np.argmin(np.where(doubt > NEGLIGIBLE_TEU, doubt, np.inf)))
            nearer, trials = routed.side.declined[tender].round(), list[tuple[Routed, float]]()
            for side in (nearer, 1 - nearer):
                least[tender] = most[tender] = side
                router.limit_declined(least, most)
                if (trial := router.route(routed.setup, clock, hasty=is_large)) and not trial.stranded:
                    trials.append((trial, side))
                    if is_large:
                        break
            if not trials:
                return None
            routed, least[tender] = max(trials, key=lambda trial: trial[0].value)
            most[tender] = least[tender]
    finally:
        router.limit_declined(np.zeros(len(least)), np.ones(len(least)))
    declined = tuple((routed.side.declined > 0.5).tolist())
    columns = Columns(cargo.without(declined), routed.columns.batch, routed.columns.rides)
    return replace(routed, columns=columns, side=routed.side._replace(declined=np.zeros(0))), declined
