"""Which port a file means, by UN/LOCODE or by name, and the rows for those that are new."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Set
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import Any

from jcap_model.case.names import NEAR_MISS, Names, name_key
from jcap_model.errors import InputError, refusal
from jcap_model.network.sea_corrections import OTHER_CODES
from jcap_model.network.sea_routes import Position, countries, known_ports, look_up
from jcap_model.words import listed, shown
from jcap_xl.importing.staging import Row, StagedImport
from jcap_xl.importing.vocabulary import is_missing
from jcap_xl.inputs.contents import MOST_ROWS
from jcap_xl.inputs.headings.carrier_files import folded

_CODE = r"[A-Z]{2} ?[A-Z2-9]{3}"
_WITH_CODE = re.compile(rf"({_CODE})\s*[-–(/:].*|.*[-–(/,]\s*({_CODE})\)?")
# The trade's names for ports that the table of positions may list under another.
_ALIASES = (
    "BEANR Antwerp Anvers, KRPUS Busan Pusan, ITGOA Genoa Genova, SEGOT Gothenburg Goteborg Goeteborg, "
    "MYPKG PortKlang PortKelang, DKCPH Copenhagen Kobenhavn, DKAAR Aarhus Arhus, PTLIS Lisbon Lisboa, "
    "ITNAP Naples Napoli, ITLIV Leghorn Livorno, GRPIR Piraeus Pireas, VNSGN HoChiMinh HoChiMinhCity Saigon, "
    "INNSA NhavaSheva JNPT, MAPTM TangierMed, USNYC NewYork, RULED StPetersburg SaintPetersburg, "
    "DZALG Algiers, FRDKK Dunkirk, FRFOS Fos, GBLGP LondonGateway, BEZEE Zeebrugge, NLVLI Flushing, "
    "INCCU Kolkata, CNTSN Xingang TianjinXingang"
)
_COUNTRIES = (
    "US USA UnitedStates UnitedStatesOfAmerica, GB UK UnitedKingdom, KR Korea SouthKorea, AE UAE, CN PRC"
)
# States and provinces with container ports, which may follow a port's name in place of its country.
_STATES = {
    "US": "AL AK CA DE FL GA HI LA MA MD ME MS NC NJ NY OR PA PR SC TX VA WA",
    "CA": "BC NB NL NS ON QC",
    "AU": "NSW NT QLD SA TAS VIC WA",
}
# Comparing every new name with every other would take minutes.
MOST_COMPARED = 300


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", folded(name).removeprefix("port of "))


@cache
def _codes_by_name() -> dict[str, set[str]]:
    codes = defaultdict(set)
    for code, entries in known_ports().items():
        for name, _ in entries:
            codes[_key(name)].add(code)
    for code, *names in map(str.split, _ALIASES.split(",")):
        for name in names:
            codes[_key(name)] |= _all_codes(code)
    return dict(codes)


def _all_codes(code: str) -> set[str]:
    """All UN/LOCODEs of the port that has this one."""
    usual = OTHER_CODES.get(code, code)
    return {usual, *(other for other, listed in OTHER_CODES.items() if listed == usual)}


@cache
def _countries() -> dict[str, str]:
    """Each country's two letters, by its names."""
    return {_key(name): code for name, code in countries().items()} | {
        _key(name): code for code, *names in map(str.split, _COUNTRIES.split(",")) for name in names
    }


def code_in(spelling: str) -> str | None:
    """Five letters are a UN/LOCODE only if it is a known one, and not also a port's name."""
    both = _WITH_CODE.fullmatch(spelling)
    code = (both[1] or both[2] if both else spelling).replace(" ", "").upper()
    if not re.fullmatch(_CODE, code) or spelling.istitle():
        return None
    is_known = code in known_ports() or code in _ALIASES
    return code if is_known and code.lower() not in _codes_by_name() else None


class Ports:
    """Starts from the rows of the Ports sheet. `added` has the rows for the rest."""

    def __init__(self, staged: StagedImport) -> None:
        self._staged = staged
        self._rows = {name_key(row["port"]): row for row in staged.workbook.get("ports", ()) if row["port"]}
        self._own = Names(row["port"] for row in self._rows.values())
        self._found: dict[str, str] = {}
        self._by_code: dict[str | None, list[Row]] = defaultdict(list)
        self._by_name: dict[str, list[Row]] = defaultdict(list)
        self._countries: dict[str, str] = {}
        self._taken_for: dict[str, tuple[str, Set[str]]] = {}
        self.added: list[Row] = []
        for row in self._rows.values():
            self._index(row)

    def _index(self, row: Row) -> None:
        self._by_code[_code(row)].append(row)
        self._by_name[_key(row["port"])].append(row)

    def expect(self, spellings: Iterable[str], place: str) -> None:
        """Refuse too many at once, before each is looked up."""
        if (count := len(set(map(name_key, spellings)))) > MOST_ROWS["ports"]:
            raise _too_many(count, place)

    def name(self, spelling: str, place: str, country: str | None = None) -> str:
        """The `country` is from a column of its own, and counts where the name alone would not do."""
        if country and not code_in(spelling):
            is_elsewhere = self._countries.setdefault(_key(spelling), country) != country
            if is_elsewhere or len(_places(_codes_named(spelling))) > 1:
                spelling = f"{spelling}, {country}"
        if spelling not in self._found:
            said = self._staged.answers.given(spelling) or spelling
            plain = unicodedata.normalize("NFKC", said).rstrip(".,") or said
            row = self._rows.get(name_key(said)) or self._same_place(plain, place) or self._add(plain, place)
            self._found[spelling] = row["port"]
            if name_key(row["port"]) != name_key(spelling):
                self._staged.assume("Ports were matched so: {}.", f"{shown(spelling)} is {row['port']}")
        return self._found[spelling]

    def is_one(self, text: str) -> bool:
        """Whether the text names one port that is known, though it may have a comma or a slash in it."""
        is_several = all(map(code_in, re.split(r"\s*[-/,]\s*", text)))
        return name_key(text) in self._rows or (bool(code_in(text) or _codes_named(text)) and not is_several)

    def is_blank(self, cell: Any) -> bool:
        """NA is a name, as is a known port's, though a database may mean no value by it."""
        is_name = cell == "NA" or self._rows.get(name_key(str(cell)), {}).get("port") == cell
        return is_missing(cell) and not (cell and is_name)

    def is_listed(self, name: str) -> bool:
        return self._own.find(name) is not None

    def code(self, name: str) -> str | None:
        return _code(self._rows[name_key(name)])

    def position(self, name: str) -> Position | None:
        row = self._rows[name_key(name)]
        if row.get("latitude") is not None and row.get("longitude") is not None:
            return Position(row["latitude"], row["longitude"])
        found = look_up(code) if (code := _code(row)) else None
        return found[1] if found else None

    def _same_place(self, spelling: str, place: str) -> Row | None:
        code = code_in(spelling) or spelling.replace(" ", "").upper()
        found = [*self._by_code.get(code, ()), *self._by_name.get(_key(spelling), ())]
        found = found or [row for each in sorted(_all_codes(code)) for row in self._by_code.get(each, ())]
        codes = _all_codes(code) if code_in(spelling) else _codes_named(spelling)
        found = found or [row for each in sorted(codes) for row in self._by_code.get(each, ())]
        if not found and codes and (code_in(spelling) or _split(spelling)[1]):
            found = [row for row in self._by_code[None] if codes & _codes_named(row["port"])]
            for row in found:
                other, its_codes = self._taken_for.setdefault(row["port"], (spelling, codes))
                if its_codes.isdisjoint(codes):
                    cause = f"Both {shown(other)} and {shown(spelling)} could be the port {row['port']}."
                    raise refusal(place, cause, "Type its UN/LOCODE on the Ports sheet.")
            if len(found) == len(_places(codes)) == 1 and any(found[0] is row for row in self.added):
                self._by_code[None].remove(found[0])
                found[0].update(_located(code_in(spelling) or min(_places(codes))))
                self._by_code[found[0]["locode"]].append(found[0])
        by_name = {row["port"]: row for row in found}
        # Portland, OR and Portland, ME are told apart by nothing that JCAP knows.
        is_doubtful = found and _split(spelling)[1] and len(_places(codes)) > 1
        if len(by_name) > 1 or (is_doubtful and _key(spelling) not in self._by_name):
            choices = [*by_name, *sorted(_places(codes) - _places(filter(None, map(_code, found))))]
            said = self._staged.answers.ask(spelling, place, f"Which port is {shown(spelling)}?", *choices)
            return by_name.get(said) or self._add(said, place)
        return found[0] if found else None

    def _add(self, spelling: str, place: str) -> Row:
        if len(self._rows) >= MOST_ROWS["ports"]:
            raise _too_many(len(self._rows) + 1, place)
        code, places = code_in(spelling), _places(_codes_named(spelling))
        row = {"port": code or spelling}
        if code or (_split(spelling)[1] and len(places) == 1):
            row |= _located(code or min(places))
        self._rows[name_key(row["port"])] = row
        self.added.append(row)
        self._index(row)
        return row

    def finish(self) -> None:
        """Stage the new ports. One that resembles another stays new, as a similar name proves nothing."""
        staged = self._staged
        tariff = {row["port"]: row for row in staged.additions.get("ports", ())}
        rows = [row for key, table in staged.tables.items() if key != "history" for row in table]
        used = {row.get(key) for row in rows for key in ("port", "origin", "destination")} - {None}
        hubs = {name for row in staged.tables.get("as_sailed", ()) for name in row["via"]}
        self.added = [row for row in self.added if row["port"] in used | hubs | tariff.keys()]
        staged.additions["ports"] = [row | tariff.pop(row["port"], {}) for row in self.added]
        staged.additions["ports"] += tariff.values()
        called = {row["port"] for row in staged.tables.get("calls", ())}
        fed = {row.get(end) for row in staged.rows("feeders") for end in ("origin", "destination")}
        for port in sorted(map(str, used - called - fed)) if called else ():
            staged.doubt("No imported service calls at {}. Does the schedule use other names?", port)
        pairs = []
        names = [
            row["port"] for row in self._rows.values() if row["port"] in used or self._own.find(row["port"])
        ]
        for row in [row for row in self.added if row["port"] in used][:MOST_COMPARED]:
            name = row["port"]
            if row.get("locode"):
                alike = self._own.find(name[2:])
            else:
                earlier = get_close_matches(name, names[: names.index(name)], 1, NEAR_MISS)
                alike = self._own.guess(name) or next(iter(earlier), None)
            pairs += [f"{name} and {alike}"] if alike else []
        if pairs:
            self._staged.doubt(
                f"These are taken for different ports: {listed(pairs, 'also')}. "
                "If they are one, undo the import, "
                "give the port its UN/LOCODE or the file's name on the Ports sheet, and import again."
            )


def _code(row: Row) -> str | None:
    return (row.get("locode") or "").replace(" ", "").upper() or code_in(row["port"])


def _places(codes: Iterable[str]) -> set[str]:
    """One code for each port."""
    return {OTHER_CODES.get(code, code) for code in codes}


def _split(spelling: str) -> tuple[str, set[str]]:
    """The name, and the countries that what follows it could mean: "Manzanillo, MX" or "Houston, TX"."""
    name, *rest = [part.strip(" .") for part in re.split(r"[,()]", spelling) if part.strip(" .")] or [""]
    if not rest:
        return spelling, set()
    last = rest[-1].upper()
    within = {country for country, states in _STATES.items() if last in states.split()}
    within |= {last} if len(last) == 2 else set()
    within |= {code} if (code := _countries().get(_key(last))) else set()
    return (name if within else spelling), within


@lru_cache(maxsize=8192)
def _codes_named(spelling: str) -> frozenset[str]:
    name, within = _split(spelling)
    return frozenset(
        code for code in _codes_by_name().get(_key(name), ()) if not within or code[:2] in within
    )


def _too_many(count: int, place: str) -> InputError:
    cause = f"With {count:,} ports it is past the limit of {MOST_ROWS['ports']:,}."
    return refusal(
        place, cause, "Check that it holds ports and not inland places, or take one trade at a time."
    )


def _located(code: str) -> Row:
    found = look_up(code)
    place = {key: round(degrees, 4) for key, degrees in found[1]._asdict().items()} if found else {}
    return {"locode": code, **place}
