import io

import pytest
from openpyxl.drawing.image import Image

from jcap_model.maps import plan_map
from jcap_xl import results
from jcap_xl.books.disk import FileBook
from jcap_xl.results import layout
from jcap_xl.results.pages import network_map
from jcap_xl.template.upgrade import upgraded
from tests.jcap_model.maps.networks import solved
from tests.jcap_xl.results.books import banner, cell, figure, new_book, paper_plan, solved_book
from tests.jcap_xl.template.upgrading import loaded, picture, schema_errors
from tests.stand_ins import back_ends, libreoffice


@pytest.fixture(scope="module")
def plan():
    return solved("NLRTM SEGOT DEHAM", "NLRTM Quay")


@pytest.fixture(scope="module")
def drawn(plan):
    return plan_map(plan)


def images(book):
    return [image._data() for image in loaded(book)["Map"]._images]


def note(book):
    return cell(book, "Map", *layout.MAP_NOTE)


def test_the_sheet_holds_one_map_however_often_it_is_solved(plan, drawn, tmp_path):
    book = solved_book(plan)
    results.write_plan(book := book.copy(), plan)
    assert images(book) == [drawn.png] and len(book.package.parts_of_type("image/png")) == 1
    assert ": Quay." in note(book) and banner(book, "Map").startswith("Up to date")
    assert schema_errors(book, tmp_path) == set()
    assert images(upgraded(book)) == [drawn.png]
    results.clear_results(book)
    assert images(book) == [] and not book.package.parts_of_type("image/png")


def test_a_case_with_no_positions_takes_the_old_map_away_and_names_its_ports(plan):
    book = solved_book(plan)
    results.write_plan(book, paper_plan())
    assert images(book) == []
    assert all(port.port in note(book) for port in paper_plan().case.ports)


def test_the_analysts_own_picture_stays(plan, drawn):
    workbook, file = loaded(new_book(plan.case)), io.BytesIO()
    workbook["Map"].add_image(Image(picture("red")), "D1")
    workbook.save(file)
    book = FileBook(file.getvalue())
    results.write_plan(book, plan)
    assert images(book) == [drawn.png, picture("red").getvalue()]
    results.clear_results(book)
    assert images(book) == [picture("red").getvalue()]


@pytest.mark.parametrize("step", ["plan_map", "Picture"])
def test_a_map_that_fails_says_so_and_costs_no_other_result(plan, monkeypatch, step):
    book = solved_book(plan)
    monkeypatch.setattr(network_map, step, lambda *_: 1 / 0)
    results.write_plan(book, plan)
    assert "could not be drawn (division by zero)" in note(book) and images(book) == []
    assert figure(book, "Profit") == plan.profit and banner(book, "Summary").startswith("Up to date")


def test_the_open_workbook_gets_the_same_map(plan, drawn, open_in_excel, system, home, monkeypatch):
    (home / "Library/Containers/com.microsoft.Excel/Data").mkdir(parents=True)
    monkeypatch.setattr(back_ends.mac(), "posix_to_hfs_path", str)
    new_book(plan.case).save(home / "book.xlsm")
    excel = open_in_excel(home / "book.xlsm", system)
    for _ in range(2):
        results.write_plan(excel.live, plan)
    assert ": Quay." in note(excel.live)
    (shown,), corner = excel.pictures["Map"], excel.cell("Map", 6, layout.LEFT)
    assert (shown.png, shown.Width, shown.Height) == (drawn.png, *drawn.size)
    assert (shown.Left, shown.Top) == (corner.Left, corner.Top)
    results.clear_results(excel.live)
    assert excel.pictures["Map"] == []


def test_solve_in_libreoffice_replaces_the_map_that_the_file_came_with(plan, needs, tmp_path):
    needs(libreoffice.is_installed(), "LibreOffice Calc and python3-uno")
    solved_book(plan).save(tmp_path / "book.xlsm")
    with libreoffice.libreoffice(tmp_path) as open_document:
        workbook = open_document(tmp_path / "book.xlsm")
        (before,) = workbook.tab("Map").DrawPage
        assert workbook.click("JcapSolve") == []
        (after,) = workbook.tab("Map").DrawPage
        assert after != before and after.Name == network_map.NAME and after.Graphic.SizePixel.Width > 1000
