"""The words that carriers' files use for blanks, containers and statuses. None where a word is unknown."""

from __future__ import annotations

import re
from datetime import datetime
from functools import lru_cache
from typing import Any, NamedTuple

from jcap_xl.inputs.headings.carrier_files import folded
from jcap_xl.inputs.values.numbers import plain
from jcap_xl.inputs.values.spellings import NO, YES, as_text

_NOTHING = re.compile(
    r"(?i)[-–—?#*._\s]*|#?n/?a|n\.a\.|[(<\[]?(?:null|blank|none)[)>\]]?|nil|na[nt]|tb[adcn]|\\n"
    r"|not (?:assigned|applicable|available|set|specified)|un(?:assigned|defined)|nicht zugeordnet"
)
# Databases write a date of zeros, or their first or last day, where there is none.
_NULL_DATE = re.compile(
    r"(?i)(?:[0./ -]+|.*(?<!\d)(?:0001|1753|1899|190[01]|1970|9999)(?!\d).*|(?:0001|1753|1900|1970|"
    r"9999)\d{4})"
)

TEU_OF_LENGTH = {"10": 0.5, "20": 1.0, "30": 1.5, "40": 2.0, "45": 2.25}
# ISO 6346: the length, the height, the type's letter and its variant. So 45G1 is a high 40-foot box.
_ISO_CODE = re.compile(r"([1-4l])[0-9c-flmnp](?:[abghknprstuvw][0-9]|[gr][bjmvwxy])")
_ISO_GROUP = re.compile(r"([24l])(?:[2-4689efg]|(?<=[2l])5)(?:gp|vh|bu|bk|re|rt|rs|hr|ut|pl|pf|pc|tn|td|tg)")
_LENGTH_OF_ISO = {"1": "10", "2": "20", "3": "30", "4": "40", "l": "45"}
_OLD_ISO_CODE = re.compile(r"([24])[02-5][0-8][0-9]")
_LENGTH = re.compile(r"[a-z ]*?(10|20|30|40|45)(?:[a-z ]*(?:(?:8 ?6|9 ?6) ?[a-z ]*)?)")
# As ISO groups these are 40 feet long, and as trade names 45.
_EITHER_LENGTH = re.compile(r"45(?:gp|rt|re|ut|pc|vh)")
_SHORT_NAMES = {"d2": "20GP", "d4": "40GP", "d5": "40HC", "d7": "45HC", "r2": "20RF", "r5": "40RH"}
_PLAIN_UNITS = {"teu": 1.0, "ffe": 2.0, "feu": 2.0}
# The trade's code for each kind of box, and its other names. The first that fits counts.
_KINDS = {
    "NOR": "nor|nonoperating.*",
    "RH": "rh|hr|rq|hcrf|rfhc|hcr|rhc|(?=.*(?:reef|refr)).*(?:hc|hq|high|96).*",
    "RF": "rf|re|rt|rs|r|.*(?:reef|refr).*",
    "HC": "hc|hq|hd|dh|hcd|dryhc|hcdry|.*(?:high|96).*",
    "OT": "ot|ut|opentop",
    "FR": "fr|fl|pf|pc|pl|flat.*",
    "TK": "tk|tn|td|tg|tank",
    "GP": "(?:gp|dv|dc|dry|d|st|std|sd|standard|general|van|purpose|box|container|86)*",
}
_KIND_OF_ISO = {"g": "GP", "v": "GP", "r": "RF", "h": "RF", "u": "OT", "p": "FR", "t": "TK", "k": "TK"}
_COUNTED = re.compile(r"(\d+) ?[x×*] ?(.+)")

_CANCELLED = re.compile(
    r"(?:booking )?(?:cancel\w*|canc|cncl\w*|cnl|cxl\w*|cxd|can|void\w*|storn\w*|annul\w*|anulad\w*|"
    r"geannuleerd|reject\w*|reje|declin\w*|decl|deleted|withdrawn|no ?show|superseded|replaced|"
    r"obsolete|(?:已)?取消|退关)"
    r"(?: (?:by|at|before|after) .*)?|.* cancell?ed"
)
_LIVE = re.compile(
    r"(?:booking )?(?:confirm\w*|conf|cnf|cfm|cfmd|firm|booked|active|accepted|approved|ok|valid|live|"
    r"shipped(?: on board)?|loaded|sailed|departed|on ?board|in transit|arrived|discharged|delivered|"
    r"complet\w*|cmpl|closed|invoiced|gated? in|released|rolled(?: over)?|amended|finali[sz]ed|bestatigt|"
    r"bestaetigt|gebucht|verschifft|bevestigd|confermat\w|embarcad\w|已确认|确认)"
)
_SUPERSEDED = re.compile(r"amended|superseded|replaced|revised|obsolete")
_SPOT = re.compile(
    r"(?:spot|fak|tariff|quote|quotation)(?:\b|\d).*|ad ?hoc|market|instant|non ?contract|no contract|s"
)
_CONTRACT = re.compile(
    r"(?:(?:long term|annual|service|fixed) )?contract(?:ed|ual)?|long term|lt|ltc|nac|named account|tender|"
    r"annual|sc|c|vertrag|kontrakt|contrat|contrato"
)
_YES = {*map(folded, YES), "t", "x", "j", "verdadero", "verdadeiro", "vero", "waar", "sant", "sim", "是"}
_NO = {*map(folded, NO), "f", "falso", "onwaar", "falskt", "falsk", "nee", "nej", "nao", "否"}
_EMPTY = re.compile(r"e|m|mt|mty|emp|empty|empties|leer|leeg|vide|vacio|vazio|vuoto|空箱?")
_LADEN = re.compile(r"f|l|full|fcl|lcl|laden|ldn|loaded|voll?|plein|lleno|cheio|pieno|重箱?")


class Box(NamedTuple):
    """A type of container, under the trade's usual name. A plain TEU or FFE has no name."""

    name: str | None
    teu: float

    @property
    def is_reefer(self) -> bool:
        return (self.name or "")[2:] in ("RF", "RH")

    @property
    def is_known(self) -> bool:
        return self.name is None or self.name[2:] in _KINDS


def is_missing(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and bool(_NOTHING.fullmatch(cell.strip())))


def is_no_date(cell: Any) -> bool:
    if isinstance(cell, datetime):
        return not 1970 < cell.year < 9999
    day = re.sub(r"[ T]\d\d?:.*", "", as_text(cell))
    return is_missing(cell) or (bool(_NULL_DATE.fullmatch(day)) and not re.search(r"20\d\d", day))


def words_in(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", folded(text)))


@lru_cache(maxsize=4096)
def box_named(text: str) -> Box | None:
    words = words_in(text)
    code = words.replace(" ", "")
    if code in _PLAIN_UNITS:
        return Box(None, _PLAIN_UNITS[code])
    if code in _SHORT_NAMES:
        return box_named(_SHORT_NAMES[code])
    if _EITHER_LENGTH.fullmatch(plain(text)):
        return None
    if iso := _ISO_CODE.fullmatch(code) or _ISO_GROUP.fullmatch(code) or _OLD_ISO_CODE.fullmatch(code):
        # In two parts, 45' R1 may be a length and a type, and 20/40 is two lengths.
        if code != plain(text) and (code.startswith("45") or code.isdigit()):
            return None
        length = _LENGTH_OF_ISO[iso[1]]
        letter = "ggvrrupt?"[int(code[2])] if code.isdigit() else code[2]
        kind = _KIND_OF_ISO.get(letter, code[2:].upper())
        is_high = code[1] in "56efn"
    elif found := _LENGTH.fullmatch(words):
        length = found[1]
        rest = re.sub(r"\b(?:ft|foot|feet)\b| ", "", words.replace(length, " ", 1))
        kind = next((kind for kind, names in _KINDS.items() if re.fullmatch(names, rest)), rest.upper())
        is_high = length == "45"
    else:
        return None
    return Box(
        length + ({"GP": "HC", "RF": "RH"}.get(kind, kind) if is_high else kind), TEU_OF_LENGTH[length]
    )


def counted_boxes(text: str) -> list[tuple[int, str]] | None:
    """The count and type of each box in a cell such as 2 x 40HC + 1 x 20GP."""
    found = [_COUNTED.fullmatch(part.strip()) for part in re.split(r"[+,;&]", plain(text))]
    pairs = [(match[1], match[2]) for match in found if match]
    if len(pairs) < len(found) or any(box.isdigit() and box not in TEU_OF_LENGTH for _, box in pairs):
        return None
    return [(int(count), box) for count, box in pairs]


def is_yes(text: str) -> bool | None:
    if number := re.fullmatch(r"(0+|-?1)(?:[.,]0*)?", text):
        return bool(int(number[1]))
    words = words_in(text)
    return True if words in _YES else False if words in _NO else None


def is_cancelled(status: str) -> bool | None:
    words = words_in(status)
    if _CANCELLED.fullmatch(words) and not words.startswith("not "):
        return True
    return False if _LIVE.fullmatch(words) else None


def is_superseded(status: str) -> bool:
    return bool(_SUPERSEDED.fullmatch(words_in(status)))


def is_contract(kind: str) -> bool | None:
    words = words_in(kind)
    return False if _SPOT.fullmatch(words) else True if _CONTRACT.fullmatch(words) else is_yes(kind)


def is_empty(text: str) -> bool | None:
    words = words_in(text)
    return True if _EMPTY.fullmatch(words) else False if _LADEN.fullmatch(words) else None
