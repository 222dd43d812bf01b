"""When two spellings are the same name, and which name a misspelling probably meant."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from functools import lru_cache

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u202a\u202c\u2060\ufeff\u00ad"))
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
# How alike an unknown heading or key must be to a field that older files lack, to be taken for a slip.
NEAR_MISS = 0.8


@lru_cache(maxsize=16384)
def tidy(name: str) -> str:
    """Without the differences that nobody can see."""
    return " ".join(unicodedata.normalize("NFC", name.translate(_INVISIBLE)).split())


@lru_cache(maxsize=16384)
def name_key(name: str) -> str:
    """The same for spellings that differ only in spaces, capitals or the width of their letters."""
    return unicodedata.normalize("NFKC", tidy(name)).casefold()


def weekday(text: str) -> str | None:
    """`Sat` for sat, SAT., Saturday and the like."""
    start = name_key(text).rstrip(".")
    return next((day[:3] for day in DAY_NAMES if len(start) > 1 and day.lower().startswith(start)), None)


class Names:
    """The declared names of one kind, such as the ports."""

    # A wrong paste can bring thousands of unknown names, and each guess compares it with every known one.
    MOST_GUESSES = 200

    def __init__(self, names: Iterable[object]) -> None:
        self._by_key: dict[str, str] = {}
        self._guesses: dict[str, str | None] = {}
        for name in names:
            if isinstance(name, str):
                self._by_key.setdefault(name_key(name), name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_key.values())

    def find(self, spelling: str) -> str | None:
        return self._by_key.get(name_key(spelling))

    def guess(self, spelling: str) -> str | None:
        key = name_key(spelling)[:100]
        if key not in self._guesses and len(self._guesses) < self.MOST_GUESSES:
            # Swapped letters and dropped leading zeros are likelier than any other near miss.
            letters = sorted(key.lstrip("0"))
            same_letters = [known for known in self._by_key if sorted(known.lstrip("0")) == letters]
            close = get_close_matches(key, same_letters or self._by_key, 1, 0 if same_letters else 0.6)
            self._guesses[key] = self._by_key[close[0]] if close else None
        return self._guesses.get(key)

    def cure(self, spelling: str, otherwise: str) -> str:
        if guess := self.guess(spelling):
            return f"Did you mean {guess}? If not, {otherwise}."
        return f"{otherwise[0].upper()}{otherwise[1:]}."
