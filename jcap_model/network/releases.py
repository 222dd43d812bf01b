"""The choice of slots in each deal, as arrays.

The solver starts from the numbers that leave most room. A *release* is one slot given up from there: one
fewer bought, or one more sold. Like cargo, it then earns money and uses room.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from jcap_model.case import Case
from jcap_model.network.room import LIMITS
from jcap_model.network.slot_deals import cost_per_slot, room_per_slot, roomiest, sign


class Releases:
    """Of the D `deals` that leave a choice: their `service`, `most` and `gain`, and `use` [D, L, C]."""

    def __init__(self, case: Case, first_call: np.ndarray, money: float) -> None:
        """`money` is the solver's unit of it. `use` has every limit, in its own unit."""
        numbers = {service.service: number for number, service in enumerate(case.services)}
        self.deals = [deal for deal in case.slot_deals if deal.max_slots > deal.min_slots]
        self.service = np.array([numbers[deal.service] for deal in self.deals], int)
        self.most = np.array([deal.max_slots - deal.min_slots for deal in self.deals], float)
        self.gain, self.use = np.zeros(len(self)), np.zeros((len(self), len(LIMITS), first_call[-1]))
        for at, (deal, number) in enumerate(zip(self.deals, self.service, strict=True)):
            room, legs = room_per_slot(deal, case.services[number]), slice(*first_call[number : number + 2])
            self.gain[at] = round(abs(cost_per_slot(deal, case.services[number])) / money, 9)
            self.use[at, :, legs] = np.abs([*room.values()])

    def __len__(self) -> int:
        return len(self.deals)

    def margin(self, prices: np.ndarray) -> np.ndarray:
        """[..., D]: what one gains after paying for its room, at prices [..., L, C]."""
        return self.gain - np.tensordot(prices, self.use, ((-2, -1), (1, 2)))

    def earnings(self, prices: np.ndarray) -> np.ndarray:
        """[..., D]: the most that each deal's releases gain then."""
        return self.most * np.maximum(0, self.margin(prices))

    def used(self, released: Sequence[float] | np.ndarray) -> np.ndarray:
        """From [..., D] to [..., L, C]."""
        return np.tensordot(np.asarray(released, float), self.use, 1)

    def slots(self, released: Sequence[int]) -> dict[str, int]:
        return {
            deal.deal: roomiest(deal) - sign(deal) * n for deal, n in zip(self.deals, released, strict=True)
        }

    def released(self, slots: Mapping[str, int], sails: np.ndarray) -> tuple[int, ...]:
        """The reverse. `sails` is by service."""
        pairs = zip(self.deals, sails[self.service].tolist(), strict=True)
        return tuple(abs(roomiest(deal) - int(slots.get(deal.deal, 0))) * is_live for deal, is_live in pairs)
