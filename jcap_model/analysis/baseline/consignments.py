"""The cargo of the average week, from the rows as sailed and, where they give no volumes, from the lanes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from jcap_model.case import NO_VOLUME, Case, Lane, SailedCargo
from jcap_model.case.demand import daily_means
from jcap_model.case.names import name_key

LADEN = ("contract", "spot")
WORKING_DAYS = (1, 1, 1, 1, 1, 0, 0)


@dataclass(frozen=True, eq=False)
class Consignment:
    """Cargo of one kind, lane, rate and route. `teu` is by weekday of collection.

    `lane` has the rules that it should keep. `lane_number` and `row` are its places in the case's lanes and
    rows as sailed, if it has any. Unless it `is_reported`, its volume is its lane's average demand.
    """

    lane: Lane
    kind: str
    teu: tuple[float, ...]
    lane_number: int | None = None
    row: int | None = None
    services: tuple[str, ...] = ()
    via: tuple[str, ...] = ()
    is_reported: bool = False

    @property
    def rate(self) -> float:
        return {"contract": self.lane.contract_rate, "spot": self.lane.spot_rate}.get(self.kind, 0)

    def as_lane(self) -> Lane:
        """A lane of its own. Only contract volumes may be fractions, so spot is one with no penalty."""
        return replace(
            self.lane,
            contract=self.teu,  # type: ignore[arg-type]
            contract_rate=self.rate,
            spot_rate=self.rate,
            shortfall_penalty=self.lane.shortfall_penalty if self.kind == "contract" else 0,
            spot_mean=NO_VOLUME,
            spot_sd=NO_VOLUME,
            spot_history=None,
            spot_elasticity=0,
            tender=False,
        )


def gives_volumes(case: Case) -> bool:
    """Whether the rows as sailed are the whole of the week's laden cargo, as imported ones are."""
    laden = [row for row in case.as_sailed if row.kind != "empty"]
    return bool(laden) and all(row.teu is not None for row in laden)


def consignments(case: Case) -> list[Consignment]:
    """Those with some volume, or no lane to give them one. A tender is carried only if a row says so."""
    demand = {
        (number, kind): days
        for number, lane in enumerate(case.lanes)
        for kind, days in zip(LADEN, (lane.contract, daily_means(lane)), strict=True)
    }
    by_ports = defaultdict(list)
    for number, lane in enumerate(case.lanes):
        by_ports[lane.origin, lane.destination].append(number)
    found, open_rows = [], defaultdict(list)
    for index, row in enumerate(case.as_sailed):
        lanes = () if row.kind == "empty" else _lanes_of(case, row, by_ports[row.origin, row.destination])
        parts = [(number, kind) for number in lanes for kind in LADEN if row.kind in (None, kind)]
        if not parts:
            found.append(_consignment(case, index, None, row.kind or "spot", row.teu or 0, ()))
        elif row.teu is None:
            for part in parts:
                open_rows[part].append(index)
        else:
            volumes = _in_proportion(row.teu, [sum(demand[part]) for part in parts], [1] * len(parts))
            for part, teu in zip(parts, volumes, strict=True):
                found.append(_consignment(case, index, *part, teu, demand[part]))
    if not gives_volumes(case):
        found += _from_demand(case, demand, found, open_rows)
    return [each for each in found if any(each.teu) or (each.lane_number is None and not each.is_reported)]


def _from_demand(
    case: Case,
    demand: dict[tuple[int, str], Sequence[float]],
    reported: list[Consignment],
    open_rows: dict[tuple[int, str], list[int]],
) -> Iterator[Consignment]:
    """Rows with no volume share what the others leave of their lane's demand."""
    taken: dict[tuple[int | None, str], float] = defaultdict(float)
    for each in reported:
        taken[each.lane_number, each.kind] += sum(each.teu)
    for (number, kind), days in demand.items():
        if rows := open_rows.get((number, kind)):
            rest = max(0, sum(days) - taken[number, kind]) / len(rows)
            yield from (_consignment(case, index, number, kind, rest, days) for index in rows)
        elif (number, kind) not in taken and not case.lanes[number].tender:
            yield Consignment(case.lanes[number], kind, tuple(days), number)


def _lanes_of(case: Case, row: SailedCargo, numbers: list[int]) -> list[int]:
    """Of the lanes on its ports. A blank box type or customer matches any, unless a lane has it blank."""
    for key in ("box_type", "customer"):
        wanted = name_key(getattr(row, key) or "")
        same = [number for number in numbers if name_key(getattr(case.lanes[number], key) or "") == wanted]
        numbers = same if same or wanted else numbers
    return [number for number in numbers if not case.lanes[number].tender] or numbers


def _consignment(
    case: Case, index: int, number: int | None, kind: str, teu: float, usual_days: Sequence[float]
) -> Consignment:
    row = case.as_sailed[index]
    lane = Lane(**row.key._asdict()) if number is None else case.lanes[number]
    if kind == "empty" and row.box_type is None and len(types := {e.box_type for e in case.lanes}) == 1:
        lane = replace(lane, box_type=types.pop())
    stated = {"contract_rate": row.rate, "spot_rate": row.rate, "tonnes_per_teu": row.tonnes_per_teu}
    lane = replace(lane, **{key: value for key, value in stated.items() if value is not None})  # type: ignore[arg-type]
    days = _in_proportion(teu, row.share, usual_days, WORKING_DAYS)
    return Consignment(lane, kind, days, number, index, row.services, row.via, row.teu is not None)


def _in_proportion(total: float, *weights: Sequence[float]) -> tuple[float, ...]:
    """By the first weights that are not all 0."""
    used = next(filter(any, weights))
    return tuple(total * weight / sum(used) for weight in used)
