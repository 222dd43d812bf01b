"""The columns of a cargo file that no heading or content has explained, and that could change a figure."""

from __future__ import annotations

import re

import numpy as np

from jcap_xl.importing.cargo.freight import BASE_FREIGHT, find_totals
from jcap_xl.importing.cargo.volumes import ENDS, MOST_BOXES
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.tables import contents
from jcap_xl.importing.tables.columns import ask_about, ask_about_hinted
from jcap_xl.importing.tables.header import need
from jcap_xl.importing.tables.raw_table import BY_CONTENTS, RawTable
from jcap_xl.importing.vocabulary import counted_boxes
from jcap_xl.inputs.headings.carrier_files import FileKind, words_of
from jcap_xl.inputs.headings.finder import MENTIONS_TOTAL
from jcap_xl.inputs.values.spellings import as_text

LEAST_MONEY = 20
# Words in a heading that point to something that decides, and the meanings that it could have.
_HINTS = (
    (r"status|cancel|\bcxl\b|void|delet", ("status", "cancelled")),
    (r"contra[ct]|agreement|vertrag|kontrakt|\bspot\b", ("contract", "contract_type")),
    (r"\b(?:empty|mty|laden|full)\b", ("laden", "empty")),
)
_NO_AMOUNT = re.compile(
    r"\b(?:no|id|code|key|row|index|sequence|zip|postcode|phone|hs|imo|voy|voyage|years?|months?|weeks?|days?|"
    r"date|hours?|time|cbm|m3|measurement|packages?|pkgs?|pieces|pcs|cartons|temp|temperature|roe|fx|exchange|"
    r"customer|cust|shipper|consignee|account|commodity|distance|tare|value|teu|ffe)\b"
)
_MONEY = re.compile(r"freight|revenue|amount|charge")
_WEIGHTS = ("weight", "cargo_weight")


def ask_about_unread(table: RawTable, staged: StagedImport) -> None:
    numbers = {at: found for at in table.unread() if (found := contents.numbers_in(table, at)) is not None}
    for at, found in numbers.items():
        if not (_is_whole(found) and np.nanmax(found) <= MOST_BOXES) or _is_serial(found):
            continue
        if _lacks_quantity(table):
            ask_about(table, at, "Does it count each row's boxes?", ("quantity", "teu", "ffe"), staged)
        elif _may_be_more_boxes(table, at):
            ask_about(table, at, "Does it count boxes of another type?", ["boxes"], staged)
    amounts = [
        at for at, found in numbers.items() if not table.meanings[at] and _may_be_money(table, at, found)
    ]
    find_totals(table, amounts)
    for at in (at for at in amounts if not table.meanings[at]):
        money = "charge" if table.has & BASE_FREIGHT else "freight"
        weights = _WEIGHTS * table.has.isdisjoint(_WEIGHTS)
        question = f"Is it {'a charge to add to the' if money == 'charge' else 'the'} freight?"
        ask_about(table, at, question, (*dict.fromkeys((money, "freight")), *weights), staged)
    hints = [(hint, meanings) for hint, meanings in _HINTS if table.has.isdisjoint(meanings)]
    ask_about_hinted(table, hints, lambda _: True, staged)
    if table.kind is FileKind.BOOKINGS:
        _find_references(table, staged)
        _find_routes(table, staged)


def _lacks_quantity(table: RawTable) -> bool:
    counts = (counted_boxes(as_text(cell)) for at in table.holding("equipment") for cell in table.values(at))
    return table.has.isdisjoint(("quantity", "teu", "ffe", "volume", "boxes", "container")) and not any(
        counts
    )


def _may_be_more_boxes(table: RawTable, at: int) -> bool:
    """Whether it stands next to the columns that count each type, and is not their total."""
    is_total = MENTIONS_TOTAL.search(table.headings[at].lower())
    return (
        "equipment" not in table.has and not is_total and bool({at - 1, at + 1} & {*table.holding("boxes")})
    )


def _find_references(table: RawTable, staged: StagedImport) -> None:
    """Booking numbers repeat only on rows of one date and, unless those are legs, of one lane."""
    if table.has & {"booking", "container"}:
        return
    alike = table.holding("date", "departure", "booked_on", *ENDS * ("leg" not in table.has))
    rest = list(zip(*map(table.cells, alike), strict=True))
    found = []
    for at in table.unread():
        cells = table.cells(at)
        is_dense = len(set(rest)) <= len(table.values(at)) / contents.MOST < len(cells)
        if is_dense and len(set(zip(cells, rest, strict=True))) <= len(set(cells)) / contents.MOST:
            found += [at] * (
                not contents.holds_dates(table, at) and not _MONEY.search(table.headings[at].lower())
            )
    if any(len(table.values(at)) > 1 for at in table.holding("version", "leg")):
        need(table, "booking", "the booking's number, to tell its versions or legs", found, staged)
    for at in found[:1] if "booking" not in table.has else ():
        table.meanings[at] = "booking", BY_CONTENTS


def _is_whole(numbers: np.ndarray) -> bool:
    return not np.nansum(numbers % 1)


def _is_serial(numbers: np.ndarray) -> bool:
    """Whether it only numbers the rows."""
    numbers = numbers[~np.isnan(numbers)]
    return len(numbers) > 5 and np.mean(np.diff(numbers) == 1) > contents.MOST


def _may_be_money(table: RawTable, at: int, numbers: np.ndarray) -> bool:
    words = " ".join(words_of(re.sub(r"(?i)(?:/|\bper\b).*", "", table.headings[at])))
    if _MONEY.search(words) and not words.endswith(("code", "id", "no")):
        return True
    is_large = np.nanmedian(abs(numbers)) >= LEAST_MONEY or not _is_whole(numbers)
    return bool(is_large) and not (
        _NO_AMOUNT.search(words) or _is_serial(numbers) or contents.holds_dates(table, at)
    )


def _find_routes(table: RawTable, staged: StagedImport) -> None:
    services = {name.partition(" ")[0].casefold() for name in staged.names("feeders", "feeder")}
    services |= {name.casefold() for name in staged.names("services", "service")}

    def names_services(at: int) -> bool:
        texts = [as_text(cell).casefold() for cell in table.values(at)]
        return 2 * sum(text in services or re.split(r"\W", text)[0] in services for text in texts) > len(
            texts
        )

    # In bookings, Lane, Line or Route may as well be a trade, a carrier or a pair of ports.
    for at in table.holding("service"):
        if table.rank(at) == 2 and not names_services(at):
            table.meanings[at] = None
    ends = [table.cells(at) for at in table.holding("origin", "destination")]
    for at in table.unread():
        if names_services(at) and "service" not in table.has:
            table.meanings[at] = "service", BY_CONTENTS
        elif "via" not in table.has and contents.holds_ports(table, at):
            is_an_end = any(cell and cell in own for cell, *own in zip(table.cells(at), *ends, strict=True))
            if not is_an_end:
                ask_about(table, at, "Is it the port via which the cargo changed ship?", ["via"], staged)
