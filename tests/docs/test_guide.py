import re

from jcap_model import gain_over_current, load_case, service_options, solve
from jcap_xl.results import layout
from workbook.pictures import IMAGES, PICTURES, VOYAGE_CASE

PAGES = {page.stem: page.read_text(encoding="utf-8") for page in IMAGES.parent.glob("*.md")}


def test_the_manual_names_every_key_figure_and_no_other():
    assert set(re.findall(r"`(JCAP_\w+)`", PAGES["workbook"])) == set(layout.KEY_FIGURES)


def test_the_manual_shows_the_pictures_that_the_script_draws_and_keeps_no_other():
    shown = {IMAGES / name for name in re.findall(r"\]\(images/(.+?)\)", "".join(PAGES.values()))}
    drawn = {
        IMAGES / folder / f"{sheet.lower().replace(' ', '-')}.png"
        for _, folder, sheets in PICTURES
        for sheet in sheets
    }
    assert shown == drawn | {IMAGES / "regional" / "map.png"} == set(IMAGES.rglob("*.png"))


def test_the_manual_quotes_what_its_voyage_case_gives():
    plan = solve(load_case(VOYAGE_CASE))
    suez, feeder = service_options(plan).itertuples()
    own = plan.service_accounts["Profit"][2]
    figures = plan.profit, gain_over_current(plan).total, suez.one_more, suez.one_fewer, feeder.dropped, own
    assert [figure for figure in figures if f"${abs(figure):,.0f}" not in PAGES["analysis"]] == []
