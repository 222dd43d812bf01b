"""The words that bookings use for containers, statuses and kinds of cargo. None where a word is unknown."""

from __future__ import annotations

import re
from functools import lru_cache

from jcap_xl.inputs.headings.carrier_files import folded
from jcap_xl.inputs.values.numbers import plain

TEU_OF_LENGTH = {"10": 0.5, "20": 1.0, "30": 1.5, "40": 2.0, "45": 2.25}
# ISO 6346: the length, the height, the type's letter and its variant. So 45G1 is a high 40-foot box.
_ISO_CODE = re.compile(r"([1-4l])[0-9c-flmnp](?:[abghknprstuvw][0-9]|[gr][bjmvwxy])")
_ISO_GROUP = re.compile(r"([24l])(?:[2-4689efg]|(?<=[2l])5)(?:gp|vh|bu|bk|re|rt|rs|hr|ut|pl|pf|pc|tn|td|tg)")
_TEU_OF_ISO = {"1": 0.5, "2": 1.0, "3": 1.5, "4": 2.0, "l": 2.25}
_OLD_ISO_CODE = re.compile(r"([24])[02-5][0-8][0-9]")
_LENGTH = re.compile(r"[a-z ]*?(10|20|30|40|45)(?:[a-z ]*(?:(?:8 ?6|9 ?6) ?[a-z ]*)?)")
# As ISO groups these are 40 feet long, and as trade names 45.
_EITHER_LENGTH = re.compile(r"45(?:gp|rt|re|ut|pc|vh)")
_SHORT_NAMES = {
    "teu": 1.0,
    "ffe": 2.0,
    "feu": 2.0,
    "d2": 1.0,
    "d4": 2.0,
    "d5": 2.0,
    "d7": 2.25,
    "r2": 1.0,
    "r5": 2.0,
}
_COUNTED = re.compile(r"(\d+) ?[x×*] ?(.+)")

_CANCELLED = re.compile(
    r"(?:booking )?(?:cancel\w*|canc|cncl\w*|cnl|cxl\w*|cxd|can|void\w*|storn\w*|annul\w*|anulad\w*|"
    r"geannuleerd|reject\w*|reje|declin\w*|decl|deleted|withdrawn|no ?show|(?:已)?取消|退关)"
    r"(?: (?:by|at|before|after) .*)?|.* cancell?ed"
)
_LIVE = re.compile(
    r"(?:booking )?(?:confirm\w*|conf|cnf|cfm|cfmd|firm|booked|active|accepted|approved|ok|valid|live|"
    r"shipped(?: on board)?|loaded|sailed|departed|on ?board|in transit|arrived|discharged|delivered|"
    r"complet\w*|cmpl|closed|invoiced|gated? in|released|rolled(?: over)?|amended|finali[sz]ed|bestatigt|"
    r"bestaetigt|gebucht|verschifft|bevestigd|confermat\w|embarcad\w|已确认|确认)"
)
_SPOT = re.compile(
    r"spot\b.*|fak|tariff|ad ?hoc|quote|quotation|market|instant|non ?contract|no contract|"
    r"n|no|false|0|s|nein|non"
)
_CONTRACT = re.compile(
    r"(?:(?:long term|annual|service|fixed) )?contract(?:ed|ual)?|long term|lt|ltc|nac|named account|tender|"
    r"annual|sc|c|y|yes|true|1|ja|oui|vertrag|kontrakt|contrat|contrato"
)


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", folded(text)))


@lru_cache(maxsize=4096)
def teu_of_box(text: str) -> float | None:
    words = _words(text)
    code = words.replace(" ", "")
    if _EITHER_LENGTH.fullmatch(plain(text)):
        return None
    if iso := _ISO_CODE.fullmatch(code) or _ISO_GROUP.fullmatch(code) or _OLD_ISO_CODE.fullmatch(code):
        # In two parts, 45' R1 may be a length and a type, and 20/40 is two lengths.
        is_doubtful = code != plain(text) and (code.startswith("45") or code.isdigit())
        return None if is_doubtful else _TEU_OF_ISO[iso[1]]
    if length := _LENGTH.fullmatch(words):
        return TEU_OF_LENGTH[length[1]]
    return _SHORT_NAMES.get(code)


def counted_boxes(text: str) -> list[tuple[int, str]] | None:
    """The count and type of each box in a cell such as 2 x 40HC + 1 x 20GP."""
    found = [_COUNTED.fullmatch(part.strip()) for part in re.split(r"[+,;&]", plain(text))]
    pairs = [(match[1], match[2]) for match in found if match]
    if len(pairs) < len(found) or any(box.isdigit() and box not in TEU_OF_LENGTH for _, box in pairs):
        return None
    return [(int(count), box) for count, box in pairs]


def is_cancelled(status: str) -> bool | None:
    words = _words(status)
    if _CANCELLED.fullmatch(words) and not words.startswith("not "):
        return True
    return False if _LIVE.fullmatch(words) else None


def is_contract(kind: str) -> bool | None:
    words = _words(kind)
    return False if _SPOT.fullmatch(words) else True if _CONTRACT.fullmatch(words) else None
