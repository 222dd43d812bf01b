"""A format means the same in whichever language Excel answers."""

import pytest

from jcap_model import InputError
from jcap_xl.books import live
from jcap_xl.books.number_formats import Shown, parse_format, says_something
from jcap_xl.inputs.paper import paper_case
from jcap_xl.inputs.reader import read_inputs
from tests.jcap_xl.inputs.editing import Draft
from tests.stand_ins import languages
from tests.stand_ins.languages import LANGUAGES, Language

PLAIN = ("General", "General_ ", "General;;;@_ ", "#,##0.00_ ", "0;[Red]-0", "0.00E+00", "# ?/?", "@", ".00")
MEANINGS = {
    **dict.fromkeys(PLAIN, Shown()),
    **dict.fromkeys(("[h]:mm", "[mm]", "h:mm:ss", "mm:ss.0", 'd "days" h:mm'), Shown(is_duration=True)),
    **dict.fromkeys(("dd/mm/yyyy", "d-mmm", "yyyy-mm-dd hh:mm", "m/d/yy h:mm"), Shown()),
    "0.0#%_ ": Shown(is_percent=True),
    'General" FFE"': Shown("FFE"),
    "General k": Shown("k"),
    '#,##0.0 "k"': Shown("k"),
    '#,##0,"k"': Shown("k", is_scaled=True),
    '0.0,,"m"': Shown("m", is_scaled=True),
    "#,##0.00 €": Shown("€"),
    "#,##0 kr": Shown("kr"),
    "[$¥-804]#,##0": Shown("CNY"),
}


@pytest.mark.parametrize("language", [Language(), *LANGUAGES.values()], ids=["English", *LANGUAGES])
def test_a_format_is_told_by_its_shape(language):
    assert {code: parse_format(language.spell(code)) for code in MEANINGS} == MEANINGS
    assert not any(says_something(language.spell(code)) for code in PLAIN)


@pytest.mark.parametrize(
    ("code", "meaning"),
    [
        (r"\#,##0;\-#,##0", Shown("$")),
        ("0!k", Shown("k")),
        ('h"时"mm"分"', Shown(is_duration=True)),
        ('# ##0 "k"', Shown("k", is_scaled=True)),
        (r'# ##0\ "k"', Shown("k")),
    ],
)
def test_spellings_that_english_has_not(code, meaning):
    assert parse_format(code) == meaning


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """The paper's inputs, and the same with formats that convert a figure and that are faults."""
    folder, draft = tmp_path_factory.mktemp("languages"), Draft()
    (folder / "untouched.xlsx").write_bytes(draft.to_bytes())
    draft.put("Contract demand", "Mon", 60, number_format='General" FFE"')
    draft.put("Freight rates", "Spot rate", 0.55, number_format="0%")
    draft.put("Freight rates", "Contract rate", 440, number_format="dd/mm/yyyy")
    draft.put("Ship types", "Capacity", 0.5, number_format="[h]:mm")
    (folder / "marked.xlsx").write_bytes(draft.to_bytes())
    return folder


def test_a_workbook_reads_the_same_in_every_language(files, open_in_excel, system, monkeypatch):
    def said(book):
        with pytest.raises(InputError) as caught:
            read_inputs(book)
        return str(caught.value)

    untouched = open_in_excel(files / "untouched.xlsx", system).live
    marked = open_in_excel(files / "marked.xlsx", system).live
    warnings, in_english = read_inputs(untouched).warnings, said(marked)
    assert all(words in in_english for words in ('"FFE"', "a percentage", "the date", "as a time"))
    # A Mac differs only in how it is asked.
    for name in LANGUAGES if system == "Windows" else ["Chinese"]:
        monkeypatch.setattr(languages, "spoken", LANGUAGES[name])
        inputs = read_inputs(untouched)
        assert (inputs.case, inputs.warnings) == (paper_case(), warnings), name
        assert said(marked) == in_english, name


def test_excel_counts_cells_whatever_it_calls_the_function(files, open_in_excel, monkeypatch):
    monkeypatch.setattr(languages, "spoken", LANGUAGES["German"])
    excel = open_in_excel(files / "untouched.xlsx")
    excel.sheet("Ports").Range("A900000").NumberFormat = "0.0"
    assert live.filled_extent(excel.book.sheets["Ports"], excel.live.native)[0] == 16
