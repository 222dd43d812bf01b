"""Numbers that were typed or pasted as text, in the ways that different countries write them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

from jcap_model.case.names import tidy
from jcap_model.words import shown


class Unreadable(Exception):
    def __init__(self, cause: str, cure: str) -> None:
        super().__init__(cause, cure)
        self.cause, self.cure = cause, cure


class ParsedNumber(NamedTuple):
    """`one_comma` marks a spelling such as 1,300, which elsewhere would mean 1.3."""

    value: float
    is_percent: bool
    one_comma: bool


_CURRENCY = re.compile(r"us\$|[$€£¥]|usd|eur|gbp|cny|rmb|jpy|sgd|hkd|dkk|chf")
_DASHES = dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2212"), "-")
# Most numbers are so plain that a long column need not ask `read_number`.
BARE = re.compile(r"[0-9]+(?:[.,][0-9][0-9]?)?")
_PLAIN = re.compile(r"(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d{1,3})?")
_NEGATIVE = re.compile(r"-(.+)|\((.+)\)|(.*\d)-")
_ONE_MARK = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
# Groups of three, or India's groups of two before the last three.
_GROUPED = re.compile(r"([1-9]\d{0,2}([ ',.])(?:\d{3}\2|\d{2},)*\d{3})(?:(?!\2)[.,](\d*))?")
# What could be written with only this decimal mark.
_SHOWS = {
    mark: re.compile(
        rf"(?m)\d[{mark}](?:\d\d?|\d{{4,}})[^\d.,]*$|(?:^0|\d{{4}})[{mark}]\d|[{other}]\d{{3}}[.,]\d"
    )
    for mark, other in (".,", ",.")
}


def plain(text: str) -> str:
    """Lower case, with one kind of space, dash and apostrophe, and full-width characters made narrow."""
    if text.isascii():
        return tidy(text).lower()
    wide = (unicodedata.normalize("NFKC", letter) if letter >= "\uff00" else letter for letter in text)
    return tidy("".join(wide)).lower().translate(_DASHES).replace("’", "'")


def is_dash(text: str) -> bool:
    """Whether it is a lone dash, as the Accounting format shows zero and the paper marks no lane."""
    return _CURRENCY.sub("", plain(text)).strip() in ("-", "--")


def read_number(text: str, unit: str = "", decimal_mark: Callable[[], str] | None = None) -> ParsedNumber:
    """Raises Unreadable. `decimal_mark` is asked only about a spelling such as 1,300 or 1.300."""
    word = unit.lower().removeprefix("$")
    rest = plain(text).removeprefix("'").removesuffix(word).removesuffix(word.removesuffix("s")).strip()
    is_percent = rest.endswith("%")
    rest = rest.removesuffix("%").strip()
    sign = 1
    if negative := _NEGATIVE.fullmatch(rest):
        sign, rest = -1, negative[negative.lastindex or 0]
    rest = rest.removeprefix("+").strip()
    one_mark = bool(_ONE_MARK.fullmatch(rest))
    if one_mark and decimal_mark:
        digits = rest.replace(rest[-4], "." if rest[-4] == decimal_mark() else "")
    elif one_mark and "." in rest and not is_percent:
        raise ambiguous(text, float(rest.replace(".", "")))
    elif (grouped := _GROUPED.fullmatch(rest)) and not is_percent:
        digits = grouped[1].replace(grouped[2], "").replace(",", "") + "." + (grouped[3] or "")
    elif _PLAIN.fullmatch(rest):
        digits = rest.replace(",", ".")
    else:
        raise Unreadable(f"{shown(text)} is not a number.", "Type a number, in the unit of its column.")
    return ParsedNumber(sign * float(digits), is_percent, one_mark)


def is_number(text: str) -> bool:
    try:
        read_number(text, decimal_mark=lambda: ".")
    except Unreadable:
        return False
    return True


def decimal_marks(lines: str) -> list[str]:
    """The decimal marks that some number in the text, one a line, shows beyond doubt."""
    return [mark for mark, shows in _SHOWS.items() if shows.search(lines)]


def ambiguous(text: str, larger: float) -> Unreadable:
    cause = f"The text {shown(text)} could mean {larger:.0f} or {larger / 1000:g}."
    return Unreadable(cause, "Type it again as a number, with no thousands separator or trailing zeros.")
