"""Plans that were saved before the sea routes were corrected, and so rest on other miles than today's."""

import hashlib
from dataclasses import replace

from jcap_model.case import Case, Service
from jcap_model.case.ranges import LONGEST_NAME
from jcap_model.network.legs import ESTIMATE
from jcap_model.network.sea_routes import position_of, sea_miles
from jcap_model.network.service_options import OptionMaker

EARLIER = " (at earlier estimates of its miles)"


def at_earlier_estimates(case: Case) -> Case:
    """With the earlier miles typed in wherever they differ, and named so. The case itself if none do."""
    maker = OptionMaker(case)
    unplaced: set[str] = set()

    def as_it_was(service: Service) -> Service:
        calls = list(service.calls)
        for number, leg in enumerate(maker.legs(service)):
            if leg.source == ESTIMATE:
                names = calls[number].port, calls[(number + 1) % len(calls)].port
                start, end = (position_of(maker.mileage.ports[name], corrected=False) for name in names)
                unplaced.update(name for name, at in zip(names, (start, end), strict=True) if at is None)
                miles = start and end and sea_miles(start, end, leg.canals, corrected=False)
                if miles is not None and miles != leg.miles:
                    calls[number] = replace(calls[number], miles=miles)
        return service if calls == list(service.calls) else replace(service, calls=tuple(calls))

    services = tuple(map(as_it_was, case.services))
    if services == tuple(case.services) and not unplaced:
        return case
    ports = tuple(replace(port, locode=None) if port.port in unplaced else port for port in case.ports)
    name = case.name[: LONGEST_NAME - len(EARLIER)] + EARLIER
    return replace(case, name=name, ports=ports, services=services)


def estimates_code(case: Case) -> str:
    """To follow the code of the inputs, which does not cover estimates. Empty if they are as they were."""
    if at_earlier_estimates(case) is case:
        return ""
    maker = OptionMaker(case)
    miles = sorted(leg.miles or 0 for s in case.services for leg in maker.legs(s) if leg.source == ESTIMATE)
    return f" miles {hashlib.sha256(str(miles).encode()).hexdigest()[:8]}"
