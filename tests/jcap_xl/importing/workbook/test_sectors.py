from dataclasses import replace

import pytest

from jcap_model import InputError
from jcap_xl.actions.importing import import_files, undo_import
from jcap_xl.books.book import Block
from jcap_xl.inputs.reader import read_inputs
from tests.jcap_xl.inputs.partners import CASE, partners_book
from tests.stand_ins.cells import input_cell


@pytest.fixture
def proforma(tmp_path):
    def written(*shared):
        rotations = {"Shared": shared, "Own": ("HUB", "0123"), "Fortnightly": ("NA", "Göteborg")}
        rows = ["Service,Port,ETA,ETD,Miles"]
        for service, ports in rotations.items():
            for at, port in enumerate([*ports, ports[0]]):
                day = 2 + at * 14 // len(ports)
                rows.append(f"{service},{port},2026-03-{day:02} 06:00,2026-03-{day:02} 18:00,500")
        (path := tmp_path / "proforma.csv").write_text("\n".join(rows), encoding="utf-8")
        return [path]

    return written


@pytest.mark.parametrize("is_laid_out_afresh", [False, True])
def test_a_sector_follows_its_ports_and_all_that_no_file_gives_is_kept(proforma, is_laid_out_afresh):
    book = partners_book()
    if is_laid_out_afresh:
        _, row, column = input_cell(book, "Services", "Other weekly cost")
        book.write([Block("Services", row - 1, column, [["Other weekly cost ($/day)"], [None], [500]])])
    staged = import_files(book, proforma("HUB", "NAN", "NA"))
    case = read_inputs(book).case
    charter, top_up, *others = CASE.slot_deals
    assert case.slot_deals == (charter, replace(top_up, from_call=1, to_call=3), *others)
    assert any("sector of the deal Top-up" in doubt for doubt in staged.doubts)
    assert (case.feeders, case.fleet, case.lanes) == (CASE.feeders, CASE.fleet, CASE.lanes)
    assert case.services[-1] == CASE.services[-1]
    kept = ("our_ships", "interval_weeks", "weekly_cost")
    for new, old in zip(case.services, CASE.services, strict=True):
        assert [getattr(new, key) for key in kept] == [getattr(old, key) for key in kept]
    undo_import(book)
    assert read_inputs(book).case == CASE


@pytest.mark.parametrize("ports", [("NAN", "0123", "NA"), ("HUB", "0123", "HUB", "Göteborg", "NA", "0123")])
def test_a_call_that_is_gone_or_in_doubt_is_a_fault_until_it_is_numbered(proforma, ports):
    book = partners_book()
    staged = import_files(book, proforma(*ports))
    assert ("Slot deals", "G6") in [(each.sheet, each.cell) for each in staged.to_supply]
    with pytest.raises(InputError, match=r"Slot deals!G6.*was at HUB"):
        read_inputs(book)
