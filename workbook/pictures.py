"""Draw the manual's pictures from the real sheets. Needs LibreOffice and Poppler's pdftoppm and pdftotext.

python workbook/pictures.py               the examples, into docs/images
python workbook/pictures.py BOOK FOLDER   the first page of every visible sheet of any workbook
"""

from __future__ import annotations

import argparse
import re
import subprocess
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path

from PIL import Image, ImageOps

from jcap_model import Actual, baseline, load_case, solve
from jcap_model.maps import draw_map
from jcap_xl import actions, results
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs import shortsea
from jcap_xl.inputs.paper import paper_case
from jcap_xl.inputs.regional import regional_case
from jcap_xl.template.build import build_workbook

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
DOTS_PER_INCH = 100
DOTS_FOR_WIDE_SHEETS = 190
DOTS_FOR_UPRIGHT_SHEETS = 150
FOOTER_INCHES = 0.62
VOYAGE_CASE = IMAGES.parent / "suez-or-cape.json"


def example_book() -> FileBook:
    """The paper's case with a set-up for today, so that every sheet has something to show."""
    paper = paper_case()
    today = tuple(
        replace(service, current_ship_type="8000 TEU", current_departure_day="Mon")
        for service in paper.services
    )
    case = replace(paper, services=today, settings=replace(paper.settings, market_correlation=0.6))
    book = FileBook(build_workbook(case))
    actions.sweep(book)
    actions.risk(book)
    solved = actions.solve(book)
    actions.setups(book)
    cautious = solve(case.with_confidence(0.8))
    actions.compare(book, solved.plans[0], cautious, "Base", "Cautious")
    results.write_status(book, solved.status)
    return book


def voyage_book() -> FileBook:
    book = FileBook(build_workbook(load_case(VOYAGE_CASE)))
    actions.solve(book)
    return book


def shortsea_book() -> FileBook:
    """The first walk's."""
    book = FileBook(build_workbook(load_case(shortsea.CASE)))
    actions.solve(book)
    return book


def baseline_book() -> FileBook:
    """The same line, with a quarter's invented actuals. Its fuel cost more than the workbook says."""
    case = load_case(shortsea.CASE)
    week = baseline(case)
    lines, teu = week.profit_lines, week.services.set_index("service")["laden_teu"]
    figures = {
        ("Revenue", None): 1.006 * week.revenue,
        ("Handling", None): 1.02 * (lines["Laden handling"] + lines["Empty handling"]),
        ("Fuel", None): 1.11 * lines["Fuel"],
        ("Fuel burnt", None): -1.01 * lines["Fuel"] / (case.settings.fuel_price or 1),
        ("Port calls", None): 0.98 * lines["Port calls"],
        ("Laden TEU", str(teu.idxmax())): 0.99 * teu.max(),
    }
    actuals = (
        Actual(line=line, service=service, amount=round(13 * amount), weeks=13)
        for (line, service), amount in figures.items()
    )
    book = FileBook(build_workbook(replace(case, actuals=tuple(actuals))))
    actions.solve(book)
    return book


def regional_book() -> FileBook:
    """Its map is saved as JCAP draws it."""
    book = FileBook(build_workbook(regional_case()))
    (plan,) = actions.solve(book).plans
    actions.improve(book, actions.Request(time_limit=120))
    (IMAGES / "regional").mkdir(exist_ok=True)
    (IMAGES / "regional" / "map.png").write_bytes(draw_map(plan.case, plan).png or b"")
    return book


# Each workbook with its folder under IMAGES, and the dots per inch of each sheet that is drawn.
PICTURES = (
    (
        example_book,
        "",
        dict.fromkeys(("Start", "Sweep", "Risk", "Compare"), DOTS_PER_INCH)
        | {"Set-ups": DOTS_FOR_UPRIGHT_SHEETS},
    ),
    (regional_book, "regional", {"Improve": DOTS_FOR_WIDE_SHEETS}),
    (shortsea_book, "shortsea", {"Summary": DOTS_PER_INCH}),
    (baseline_book, "shortsea", {"Baseline": DOTS_FOR_UPRIGHT_SHEETS}),
    (voyage_book, "voyages", {"Service profit": DOTS_FOR_WIDE_SHEETS}),
)


def draw(book: Path, folder: Path, sheets: tuple[str, ...] = (), dots: int = DOTS_PER_INCH) -> None:
    """Pages are matched to sheets by the footer that the template prints."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        pdf = _print_to_pdf(book, scratch)
        pages = _run("pdftotext", "-layout", pdf, "-").split("\f")
        first_pages: dict[str, int] = {}
        for number, text in enumerate(pages, 1):
            if footer := re.search(r"book\.xlsm: (.+?)\s\s", text):
                first_pages.setdefault(footer[1], number)
        for sheet in sheets or first_pages:
            page = first_pages[sheet]
            _run("pdftoppm", "-r", dots, "-png", "-singlefile", "-f", page, pdf, scratch / "page")
            _trimmed(scratch / "page.png", dots).save(
                folder / f"{sheet.lower().replace(' ', '-')}.png", optimize=True
            )


def _print_to_pdf(book: Path, scratch: Path) -> Path:
    copy = scratch / "book.xlsm"
    with zipfile.ZipFile(book) as source, zipfile.ZipFile(copy, "w") as target:
        for part in source.namelist():
            # Buttons are left off paper, but a picture of the screen needs them.
            target.writestr(part, source.read(part).replace(b"<x:PrintObject>False", b"<x:PrintObject>True"))
    profile = f"-env:UserInstallation={(scratch / 'profile').as_uri()}"
    _run("soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", scratch, copy)
    return copy.with_suffix(".pdf")


def _trimmed(path: Path, dots: int) -> Image.Image:
    with Image.open(path) as page:
        body = page.convert("RGB").crop((0, 0, page.width, page.height - int(FOOTER_INCHES * dots)))
    content = body.crop(ImageOps.invert(body).getbbox())
    return ImageOps.expand(content, 12, "white").quantize(
        128, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE
    )


def _run(*command: object) -> str:
    done = subprocess.run(list(map(str, command)), check=True, capture_output=True, encoding="utf-8")
    return done.stdout


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Draw pictures of a workbook's sheets.")
    parser.add_argument("book", nargs="?", type=Path)
    parser.add_argument("folder", nargs="?", type=Path, default=Path())
    arguments = parser.parse_args()
    if arguments.book:
        draw(arguments.book, arguments.folder)
    else:
        with tempfile.TemporaryDirectory() as temporary:
            example = Path(temporary, "example.xlsm")
            for make_book, subfolder, dots_of_sheets in PICTURES:
                make_book().save(example)
                for name, resolution in dots_of_sheets.items():
                    draw(example, IMAGES / subfolder, (name,), resolution)
