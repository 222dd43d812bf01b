"""Every form that input comes in, and its outcome. The same forms are tried on disk and live.

for form in FORMS:
    path, verify = form.save(folder)
    verify(a_book_holding(path))
"""

from dataclasses import dataclass
from functools import cached_property, partial

import pytest

from jcap_model import InputError
from jcap_xl.inputs.paper import paper_case
from jcap_xl.inputs.reader import read_inputs
from tests.jcap_xl.inputs import accepted_forms, refused_forms
from tests.jcap_xl.inputs.editing import Draft


@dataclass
class Form:
    """`needs_stored_file` marks what a spreadsheet would change by opening it, such as a missing value.

    Forms of one `kind` differ only in a text or a number, which any book hands over in the same way.
    """

    name: str
    edit: object
    is_accepted: bool
    kind: tuple

    @property
    def needs_stored_file(self):
        return "no_stored_value" in self.name

    @cached_property
    def _made(self):
        draft = Draft()
        return self.edit(draft), draft.to_bytes()

    def save(self, folder):
        expected, data = self._made
        path = folder / "form.xlsx"
        path.write_bytes(data)
        return path, partial(_verify_case if self.is_accepted else _verify_faults, expected)


def _verify_case(expected, book):
    assert read_inputs(book).case == (expected or paper_case())


def _verify_faults(expected, book):
    with pytest.raises(InputError) as caught:
        read_inputs(book)
    faults = [finding for finding in caught.value.findings if not finding.is_warning]
    wanted = {
        (cell.parent.title, cell.coordinate) if cell else (None, None): words for cell, *words in expected
    }
    assert sorted((fault.sheet or "", fault.cell or "") for fault in faults) == sorted(
        (sheet or "", cell or "") for sheet, cell in wanted
    ), str(caught.value)
    for fault in faults:
        assert fault.cause and fault.cure
        assert fault.cell is None or f"{fault.sheet}!{fault.cell}" in str(fault)
        for word in wanted[fault.sheet, fault.cell]:
            assert word in str(fault)


def _forms_in(module, is_accepted):
    for name, edit in vars(module).items():
        if getattr(edit, "__module__", "") == module.__name__ and not name.startswith("_"):
            for example in getattr(edit, "examples", [()]):
                label = f"{name}[{'-'.join(map(ascii, example))}]" if example else name
                yield Form(label, partial(_apply, edit, example), is_accepted, (name, *map(type, example)))


def _apply(edit, example, draft):
    return edit(draft, *example)


FORMS = [*_forms_in(accepted_forms, True), *_forms_in(refused_forms, False)]
