"""The weight limit of each call of a changed rotation, so that no change gains by shedding one."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

from jcap_model.case import Case


class WeightLimits:
    """Ports and services are numbers, and no limit is an infinite one.

    `given` is the case before any change, whose limits hold even after their calls are dropped.
    """

    def __init__(self, case: Case, given: Case) -> None:
        number = {port.port: at for at, port in enumerate(case.ports)}
        self._tightest = [math.inf] * len(number)
        for call in (call for service in given.services for call in service.calls):
            if call.max_tonnes is not None:
                self._tightest[number[call.port]] = min(self._tightest[number[call.port]], call.max_tonnes)
        self._calls: dict[tuple[int, int], list[tuple[int, float]]] = defaultdict(list)
        for source, service in enumerate(case.services):
            for call, following in zip(service.calls, (*service.calls[1:], service.calls[0]), strict=True):
                limit = math.inf if call.max_tonnes is None else call.max_tonnes
                self._calls[source, number[call.port]].append((number[following.port], limit))

    def at(self, source: int, ports: Sequence[int], at: int) -> float:
        """Of one call, in a rotation made from the service `source`.

        A call keeps its limit, and a new one takes the port's tightest. Where the service called twice
        and the next port does not tell which call this is, it takes the tighter of the two.
        """
        port, following = ports[at], ports[(at + 1) % len(ports)]
        if self._tightest[port] == math.inf:
            return math.inf
        had = self._calls.get((source, port), [])
        if on_same_leg := [limit for reached, limit in had if reached == following]:
            return min(on_same_leg)
        return min(limit for _, limit in had) if ports.count(port) <= len(had) else self._tightest[port]
