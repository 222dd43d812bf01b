"""Tenders, and the ordinary case that is left once each is taken or declined."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from jcap_model.case.records import NO_VOLUME, Case, Lane
from jcap_model.errors import refusal


class Tender(NamedTuple):
    """Whether a customer's tender rows are taken, all together."""

    customer: str
    taken: bool


def tendering(case: Case) -> list[str]:
    """The customers that have a tender."""
    return list(dict.fromkeys(lane.customer for lane in case.lanes if lane.tender and lane.customer))


def awarded(case: Case, tenders: Iterable[Tender]) -> Case:
    """The case with no tender left: the rows of any that is not taken have no demand.

    Raises InputError for a customer that has no tender, or is named twice.
    """
    undecided, taken = set(tendering(case)), set()
    if not undecided and not tenders:
        return case
    for customer, is_taken in tenders:
        if customer not in undecided:
            cause = f"It decides a tender of {customer} twice, or one that the case does not have."
            raise refusal("Plan", cause, "Solve the case again.")
        undecided.remove(customer)
        taken |= {customer} if is_taken else set()
    lanes = (_decided(lane, lane.customer in taken) if lane.tender else lane for lane in case.lanes)
    return replace(case, lanes=tuple(lanes))


def is_tender_of(lane: Lane, customer: str) -> bool:
    return lane.tender and lane.customer == customer


def with_tender_decided(case: Case, tender: Tender) -> Case:
    """The other tenders stay open."""
    customer, is_taken = tender
    lanes = (_decided(lane, is_taken) if is_tender_of(lane, customer) else lane for lane in case.lanes)
    return replace(case, lanes=tuple(lanes))


def _decided(lane: Lane, is_taken: bool) -> Lane:
    if is_taken:
        return replace(lane, tender=False)
    return replace(
        lane, tender=False, contract=NO_VOLUME, spot_mean=NO_VOLUME, spot_sd=NO_VOLUME, spot_history=None
    )
