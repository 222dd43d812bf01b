import re
from pathlib import Path

import jcap_model

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md")]


def test_the_python_examples_run(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), {})
    assert "Set this lane's transshipment limit to 2." in capsys.readouterr().out
    functions = [name for name in jcap_model.__all__ if name.islower()]
    assert [name for name in functions if name not in page] == []


def test_every_link_between_pages_leads_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(
            r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
        ):
            linked = page.parent / target if target else page
            assert linked.exists(), (page.name, target)
            if anchor:
                headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
                assert anchor in anchors, (page.name, target, anchor)


def test_every_module_and_folder_that_the_manual_names_exists():
    folders = "jcap_model", "jcap_xl", "tests", "workbook", "benchmarks"
    paths = "\n".join(path.as_posix() for folder in folders for path in (ROOT / folder).rglob("*.py"))
    for page in PAGES:
        named = re.findall(r"`([a-z][\w/]*(?:\.py|/))`", page.read_text(encoding="utf-8"))
        assert [name for name in named if f"/{name}" not in paths] == [], page.name
