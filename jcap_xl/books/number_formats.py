"""What a number format says about its cell, in whichever language Excel spells it.

A file's formats are in English, but a running Excel may answer in its own language: General is then
G/通用格式 or Основной, hours are t or ч, and the comma and the point change places. So a format is told by
its shape, which is the same in every language.
"""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

# Japanese and Korean Windows keep the signs of the yen and the won where others have the backslash.
_PART = re.compile(
    r'"(?P<quoted>[^"]*)"|(?P<yen_or_won>\\(?=[#0]))|[\\!](?P<escaped>.)'
    r"|\[\$(?P<sign>[^\]-]*)-?(?P<locale>[^\]]*)\]|\[(?P<elapsed>[^\W\d])(?P=elapsed)?\]"
    r"|\[[^\]]*\]|[_*].|(?<=[0#?.,])e[+-]|am/pm|a/p|(?P<general>general)|(?P<bare>.)",
    re.IGNORECASE,
)
# A sign that several currencies share, by the locale that the format gives it.
_LOCAL_SIGNS = {"804": "CNY", "411": "JPY", "1004": "SGD", "4809": "SGD", "C04": "HKD", "C09": "AUD"}
_LOCAL_SIGNS |= {"1009": "CAD", "1409": "NZD", "zh-CN": "CNY", "ja-JP": "JPY"}
_CODES = "0123456789#?@%.,;:/()+-'’\xa0\u202f"
_LETTER = r"[^\W\d_]"
_WORD = re.compile(rf"(?:G/)?(?:{_LETTER}|[\u0e31-\u0e4e])+")  # Thai vowels are no letters to Python.
# The zeros after seconds are their decimals.
_DIGIT = re.compile(rf"[#?]|(?<!0)(?<!{_LETTER}[.,])0")
# Finnish and Italian put a point after the hours.
_CLOCK = re.compile(rf"{_LETTER} ?:|\b[ht]+\.mm|mm\.ss|^\W*h+\W*m*\W*s*\W*$")
_CALENDAR = re.compile(rf"y|({_LETTER})\1\1|{_LETTER}[/.-](?!mm\b|ss\b){_LETTER}|d[/.-]|[/.-]d")
# A thousands separator that no digit follows. It is a space only where one also parts the digits.
_THOUSANDS = re.compile(r"[0#?][,.'’\xa0\u202f]+(?![0#?,.'’\xa0\u202f])|# #+0(?:,0+)? (?![0#?])")


class Shown(NamedTuple):
    """`words` stand beside the number. One that `is_scaled` is shown in thousands, and stored in full."""

    words: str = ""
    is_percent: bool = False
    is_duration: bool = False
    is_scaled: bool = False


def says_something(code: str) -> bool:
    """Whether the format does more than place the digits."""
    words, is_percent, is_duration, _ = parse_format(code)
    return bool(words) or is_percent or is_duration


@lru_cache(maxsize=1024)
def parse_format(code: str) -> Shown:
    """Of the format's first section, which is for positive numbers."""
    # `bare` has the characters outside quotation marks, each at its place in `texts`.
    bare, texts, is_elapsed = "", [], False
    for part in _PART.finditer(code):
        if part["bare"] == ";":
            break
        is_elapsed |= bool(part["elapsed"])
        bare += part["bare"] or ("0" if part["general"] else '"')
        texts.append(_text(part))
    if not _DIGIT.search(bare):
        words, is_time = list(_WORD.finditer(bare)), bool(_CLOCK.search(bare))
        if is_elapsed or is_time or (words and all(len(set(word[0])) == 1 for word in words)):
            return Shown(is_duration=is_elapsed or (is_time and not _CALENDAR.search(bare)))
        # With no place for a digit, and no date or time, the longer words can only mean General.
        least = min(4, max((len(word[0]) for word in words), default=0))
        for word in (word for word in words if len(word[0]) >= least):
            texts[word.start() : word.end()] = [""] * len(word[0])
    return Shown("".join(texts).strip(), "%" in bare, is_scaled=bool(_THOUSANDS.search(bare)))


def _text(part: re.Match[str]) -> str:
    if sign := part["sign"]:
        return f" {_LOCAL_SIGNS.get(part['locale'].lstrip('0'), sign) if sign in '$¥￥' else sign} "
    if part["yen_or_won"]:
        return "$"  # As a file spells the local currency.
    return part["quoted"] or part["escaped"] or (part["bare"] or "").strip(_CODES)
