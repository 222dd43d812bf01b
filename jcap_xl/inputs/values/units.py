"""Units as analysts write them, and what it takes to turn one into a field's declared unit."""

from __future__ import annotations

import re
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias
from unicodedata import category

from jcap_model.case.fields import Field
from jcap_model.words import shown
from jcap_xl.books.number_formats import Shown, parse_format
from jcap_xl.inputs.values.numbers import Unreadable, plain

CURRENCY, SCALE, SHARE, BOX, TIME, LENGTH = "currency", "scale", "share", "box", "time", "length"
# The size of each part that is stated, such as {"currency": "EUR", "scale": 1000, "/box": 2}.
Unit: TypeAlias = Mapping[str, Fraction | str]

ANY_BOX = "a box may be 20 or 40 foot"
_MILE = Fraction(1852)
# fmt: off
# What each word measures, and its size. One with no fixed size has the reason instead.
_MEASURES: tuple[tuple[str, Fraction | int | str, str], ...] = (
    (BOX, 1, "teu 20ft slot"),
    (BOX, 2, "ffe feu 40ft"),
    (BOX, ANY_BOX, "box boxes container cntr ctr unit 45ft"),
    (TIME, Fraction(1, 86400), "s sec second"),
    (TIME, Fraction(1, 1440), "min minute"),
    (TIME, Fraction(1, 24), "h hr hour"),
    (TIME, 1, "d day"),
    (TIME, 7, "w wk week"),
    (TIME, "its number of days varies", "mo mth month quarter yr year annum workday"),
    (LENGTH, _MILE, "nm nmi mile"),
    (LENGTH, Fraction("1609.344"), "statutemile"),
    (LENGTH, 1000, "km kilometre kilometer"),
    (LENGTH, 1, "metre meter"),
    (LENGTH, Fraction(1, 100), "cm"),
    (LENGTH, Fraction("0.3048"), "ft foot feet"),
    ("mass", 1, "t mt ton tonne"),
    ("mass", Fraction(1, 1000), "kg"),
    ("angle", 1, "° deg degree"),
    ("ship", 1, "ship vessel"),
    ("call", 1, "call"),
    ("transit", 1, "transit passage"),
    ("lift", 1, "lift move"),
    ("leg", 1, "leg"),
    ("lane", 1, "lane"),
    (SHARE, Fraction(1, 100), "% percent pct"),
    (SCALE, Fraction(1, 100), "cent"),
    (SCALE, 100, "hundred"),
    (SCALE, 1000, "k thousand tsd"),
    (SCALE, 10**6, "mm mn mln mio mill million"),
    (SCALE, 10**9, "bn billion"),
)
_SIGNS = {"$": "USD", "us$": "USD", "dollar": "USD", "€": "EUR", "euro": "EUR", "£": "GBP", "¥": "¥",
          "rmb": "CNY", "yuan": "CNY", "元": "CNY", "yen": "JPY", "円": "JPY", "₹": "INR", "₩": "KRW",
          "s$": "SGD", "hk$": "HKD", "a$": "AUD", "c$": "CAD", "r$": "BRL", "nt$": "TWD", "kr": "kr",
          "zł": "PLN", "₺": "TRY", "฿": "THB", "₫": "VND", "₽": "RUB", "₱": "PHP", "₪": "ILS", "rm": "MYR",
          "rp": "IDR", "kč": "CZK"}
_CODES = ("usd eur gbp cny jpy sgd hkd dkk chf nok sek aud cad nzd inr krw twd thb myr idr vnd php aed sar "
          "qar zar brl mxn clp pln rub egp ngn kes pkr bdt lkr ils")
# Spellings of more than one word, in the order tried.
_PHRASES = tuple((re.compile(pattern), word) for pattern, word in (
    (r"\btwenty\b", "20"), (r"\bforty\b", "40"),
    (r"(?<![\d.,])([24]0|45)[ -]?(?:'|ft\b|foot(?:ers?)?\b|feet\b|fu(?:ß|ss)\b|pie[ds]s?\b|尺|"
     r"(?=(?:gp|dv|dc|hc|hq|rf)\b))"
     r" ?(?:(?:gp|dv|dc|hc|hq|rf|dry|containers?|box(?:es)?|equivalents?(?: units?)?|units?)\b)?", r" \1ft "),
    (r"(?:x ?)?(?<![\d.,])1?[', ]?000[', .]?000(?:'?s)?(?!\d)", " million "),
    (r"(?:x ?)?(?<![\d.,])(?:1[', .]?|')?000(?:'?s)?(?!\d)", " thousand "),
    (r"\b([kmt])(usd|eur|gbp|dkk|teu|ffe|feu)\b", lambda m: f"{m[1].replace('t', 'k')} {m[2]}"),
    (r"\b(?:nautical|sea) miles?", "nm"), (r"\b(?:statute|land) miles?", "statutemile"),
    (r"\b(?:working|business) days?", "workday"), (r"\bmetric to", "to"), (r"\bper cent\b", "%"),
    (r"\b(?:knots?|kn|kts?)\b", "nm/h"), (r"\b(?:kph|kmh)\b", "km/h"), (r"\bmph\b", "statutemile/h"),
    (r"\b(?:tpd|mtpd)\b", "t/day"), (r"\b(?:pd|daily)\b", "/day"), (r"\b(hour|week|month|year)ly\b", r"/\1"),
    (r"\bannual(?:ly)?\b|\bp\.a\.", "/year"), (r"\b(?:per|pro|par|por|each|an?(?!\$))\b", "/"),
    (r"\bus (?=dollar|\$)", ""),
    (r"\b(?:fy ?|q[1-4] ?)?20\d\d\b|\bq[1-4]\b|\btable \d\b", ""),
))
# Words that say nothing of the unit.
_FILLERS = frozenset(re.findall(r"\S+", """
    in of the all are is and for as at x note notes nb figures values amounts numbers number no prices rates
    rate costs cost times time volumes volume demand freight stated given quoted shown expressed here below
    above this sheet table currency mean avg average est estimate estimated forecast budget plan planned
    actual new old current net gross total nominal optional required calendar decimal co2 co₂ fuel
"""))
_OTHER_CODES = re.findall(r"\S+", """
    cnh ars cop pen uyu czk huf ron bgn isk uah try mad dzd tnd xof xaf xpf ghs tzs ugx etb aoa mzn mur djf
    kwd bhd omr jod iqd irr mmk khr kzt gel pgk fjd jmd dop gtq crc pab ttd sdr
""")
# Units, scales and currencies that JCAP cannot convert, and must not pass as a remark.
_OTHER_UNITS = frozenset(word + ending for ending in ("", "s") for word in re.findall(r"\S+", """
    currency ccy lcy fx lakh lac crore cr dozen trillion milliard millionen tausend mille mil miles mrd md
    万 千 百 亿 億 箱 吨 天 日 周 月 pallet
    cbm cft lb pound dwt gt nrt cwt litre liter gallon barrel bbl piece pc
    pcs truck trailer wagon voyage roundtrip fortnight shift tide tag tage stunde stunden std woche jour heure
    semaine dia día hora semana dag dagen uur index log permille bp bps peso rupee rupiah ringgit baht dong
    won franc krone kroner krona kronor rand dirham riyal dinar lira real reais rouble ruble zloty naira
    shilling sterling renminbi
""") + _OTHER_CODES)
# Phrases in which such words state no unit: a period, a quantity such as 14t or $50, or plain English.
_NO_UNIT = re.compile(
    r"\b(?:last|this|next|previous|prior|current) (?:\d+ )?(?:week|month|quarter|year)s?\b"
    r"|\b(?:week|wk|w) ?\d\d?\b"
    r"|\b(?:as per|per (?:contract|tariff|agreement)|w/o?|an?(?! (?:day|week|month|year)))\b|['\u2019]s\b"
    r"|\d+/\d+(?:/\d+)?|\d+(?:\.\d+)? ?%|\b1[1-9] ?t\b|[$€£] ?(?![01]0*\b)\d+\b|\b(?:min|max)\b\.(?= )"
    r"|\b(?:baf|caf|thc|isps|lss|pss|ets|fi|fo|cy|import|export)/(?=[a-z])"
)
_BEFORE_A_REMARK = re.compile(r"(?i)[,;] | [-–] | (?=(?:incl|excl|with|after|before|from|as\b|all.in))")
# fmt: on
_WORDS = {
    word + ending: (measure, size if isinstance(size, str) else Fraction(size))
    for measure, size, words in _MEASURES
    for word in words.split()
    for ending in (("", "s") if len(word) > 1 else ("",))
}
_CURRENCIES = {code: code.upper() for code in _CODES.split()} | _SIGNS | {"dollars": "USD", "euros": "EUR"}
_TOKEN = re.compile(r"(?:\b(?:us|hk|nt|[sacr]))?\$|\d\dft|co2|[^\W\d_]+|\d+|[^\w\s.,:;'\"()\[\]{}*·×+_=-]")
_AMOUNT = re.compile(r"([-(+]?) ?([^\d.,(-]*)([-(]? ?[.,]?\d(?:[\d.,' ]*\d)?(?:e[+-]?\d+)?[)-]?)(.*)")
# To say that a figure is for one of these changes nothing.
_ONE_AT_A_TIME = {"/ship", "/call", "/lift", "/leg", "/lane", "/transit"}


class ParsedUnit(NamedTuple):
    """`strange` has the words that are no part of a unit, and `vague` says why one has no fixed size."""

    unit: Unit
    strange: tuple[str, ...]
    vague: dict[str, str]


@lru_cache(maxsize=4096)
def read_unit(text: str, is_length: bool = False) -> ParsedUnit:
    """A lone m is metres where a length is expected, and otherwise millions."""
    unit: dict[str, Fraction | str] = {}
    strange, vague, under = [], {}, False
    for token in tokens(text):
        word = ("metre" if is_length else "million") if token == "m" else token
        measure, size = (CURRENCY, _CURRENCIES[word]) if word in _CURRENCIES else _WORDS.get(word, ("", ""))
        if not measure:
            under = token == "/" or (under and token in _FILLERS)
            strange += [token] * (token != "/" and token not in _FILLERS)
            continue
        # "Per TEU-day" has two divisors, but "per TEU, USD" and "per FFE in thousands" only one.
        is_divisor = under and measure != CURRENCY and not (measure == SCALE and any("/" in p for p in unit))
        part = "/" * is_divisor + measure
        if isinstance(size, str) and measure != CURRENCY:
            vague[part] = size
        elif unit.setdefault(part, size) != size:
            strange.append(token)
    return ParsedUnit(unit, tuple(strange), {part: why for part, why in vague.items() if part not in unit})


def tokens(text: str) -> list[str]:
    text = plain(text).replace("\u2032", "'").replace("\u2018", "'").replace("_", " ")
    for pattern, word in _PHRASES:
        text = pattern.sub(word, text)
    return _TOKEN.findall(text)


def currency_named(text: str) -> str | None:
    """The code of the currency, if the text is nothing but a code, a sign or a name of one."""
    is_other = re.fullmatch("[A-Z]{3}", text) and text.lower() in _OTHER_CODES
    return text if is_other else _CURRENCIES.get(plain(text))


def is_unit(text: str) -> bool:
    unit, strange, vague = read_unit(text)
    return bool(unit or vague) and not strange


def split_amount(text: str) -> tuple[str, str]:
    """The number and the unit of a text such as $1,200 or 36 h. Any other text comes back whole."""
    match = _AMOUNT.fullmatch(plain(text[:200]).removeprefix("'"))
    unit = f"{match[2]} {match[4]}".strip() if match else ""
    if not (match and unit and is_unit(unit)):
        return text, ""
    closing = ")" * (match[1] == "(" and not match[3].endswith(")"))
    return match[1] + match[3] + closing, unit.strip(" )")


def without_remark(text: str, field: Field) -> tuple[str, str]:
    """What a heading's brackets say of the unit, and a remark beside it that cannot be one."""
    if not read_unit(text).strange or plain(text) == plain(field.unit):
        return text, ""
    cuts = [0, *(match.end() for match in _BEFORE_A_REMARK.finditer(text))]
    partings = [(text[:at], text[at:]) for at in cuts] + [(text[at:], text[:at]) for at in cuts[1:]]
    for unit, remark in partings:
        if (not unit or is_unit(unit)) and not _may_be_a_unit(remark):
            return unit.strip(" ,;-–"), remark.strip(" ,;-–")
    return text, ""


def _may_be_a_unit(remark: str) -> bool:
    words = tokens(_NO_UNIT.sub(" ", plain(remark)))
    return any(
        word in _WORDS or word in _CURRENCIES or word in _OTHER_UNITS or word in ("/", "m", "^")
        or re.fullmatch("10+", word) or category(word[0]) == "Sc"
        for word in words
        if not (word in _WORDS and f"/{_WORDS[word][0]}" in _ONE_AT_A_TIME)
    )  # fmt: skip


def unit_words(text: str) -> str:
    """The words of a heading or a name that state a unit."""
    words = re.findall(r"(?i)(?:\bper )?[^\s(){}\[\],]+", text.replace("_", " "))
    parts = {word: {*read_unit(word).unit, *read_unit(word).vague} for word in words if is_unit(word)}
    return " ".join(word for word in parts if parts[word] & {SCALE, *_SIZED})


def fits(text: str, field: Field, is_whole: bool = True) -> bool:
    try:
        return bool(fitted(text, field, is_whole))
    except Unreadable:
        return False


@lru_cache(maxsize=256)
def declared_unit(field: Field) -> Unit:
    return read_unit(field.unit).unit


@lru_cache(maxsize=4096)
def fitted(text: str, field: Field, is_whole: bool = True) -> Unit:
    """The parts of the field's unit that `text` states. Raises Unreadable if it states anything else.

    A unit that `is_whole`, unlike one in a title, cannot leave out a divisor: $/day is not $/TEU/day.
    """
    declared = declared_unit(field)
    stated, strange, vague = read_unit(text, LENGTH in declared)
    cure = (
        f"Give the figures {f'in {field.unit}' if field.unit else 'as plain numbers'}, and then say so here."
    )
    if strange and plain(text) != plain(field.unit):
        cure = f"If it is a remark, move it to a note. Otherwise g{cure[1:]}"
        raise Unreadable(f"JCAP does not know the unit {shown(text)}.", cure)
    unit: dict[str, Fraction | str] = {}
    for part, size in {**stated, **vague}.items():
        if part == BOX and "/box" in declared and BOX not in declared:
            part = "/box"  # "Rate, 40ft" is a rate for each.
        is_weekday = part == "/time" and "." in field.key and size in (1, 7)
        if part == "/time" and part in declared and BOX in declared and size == 1:
            raise Unreadable(f"JCAP cannot convert {shown(text)}, as a week may have 5 such days or 7.", cure)
        if field.by_box and size == ANY_BOX and part in declared and "45ft" not in tokens(text):
            unit[part] = size
        elif part in declared or part == SCALE or (part == SHARE and field.key.startswith("spot_sd")):
            if isinstance(size, str) and part != CURRENCY:
                raise Unreadable(f"JCAP cannot convert {shown(text)}, as {size}.", cure)
            unit[part] = size
        elif not (is_weekday or part in _ONE_AT_A_TIME or not (field.unit or part in _SIZED)):
            raise Unreadable(f"The unit {shown(text)} does not fit {field.label}.", cure)
    has_top = any(part in unit for part in declared if "/" not in part)
    lacks_divisor = any(part not in unit for part in declared if "/" in part)
    if is_whole and has_top and lacks_divisor and any("/" in part for part in stated):
        raise Unreadable(f"The unit {shown(text)} does not fit {field.label}.", cure)
    return unit


_SIZED = {sign + measure for sign in ("", "/") for measure in (CURRENCY, SHARE, BOX, TIME, LENGTH, "mass")}


def factor(unit: Unit, field: Field) -> Fraction:
    """What to multiply a figure by, to have it in the field's own unit."""
    product, declared = Fraction(1), declared_unit(field)
    for part, size in unit.items():
        if isinstance(size, Fraction):
            ratio = size / Fraction(declared.get(part, 1))
            product *= 1 / ratio if "/" in part else ratio
    return product


def needs_converting(unit: Unit, field: Field) -> bool:
    return factor(unit, field) != 1 or ANY_BOX in unit.values()


@lru_cache(maxsize=1024)
def read_format(code: str) -> Shown:
    """What a number format says, without the words for a scale that it only shows."""
    form = parse_format(code)
    words = form.words
    if form.is_scaled:
        words = " ".join(word for word in tokens(words) if SCALE not in read_unit(word).unit)
    return form._replace(words=words if tokens(words) else "")
