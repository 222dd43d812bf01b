"""pyopenvba's model of Excel, as pywin32 would present the real one."""

from datetime import UTC
from decimal import Decimal
from types import SimpleNamespace

from pyopenvba.interpreter._objects import VBAObject
from pyopenvba.interpreter._values import EMPTY, NULL, VBAArray, VBADate, VBAErrorValue, VBAInt

from tests.stand_ins import languages

RANGE_INTERFACE = "{00020846-0000-0000-C000-000000000046}"
ERROR_FACILITY = -2146828288


class Com:
    """Each member that is reached adds its name to `calls`."""

    def __init__(self, target, calls):
        vars(self).update(target=target, calls=calls)

    def __getattr__(self, name):
        if name == "_oleobj_":
            interface = RANGE_INTERFACE if self.target.vba_type_name == "Range" else ""
            attributes = SimpleNamespace(GetTypeAttr=lambda: SimpleNamespace(iid=interface))
            return SimpleNamespace(GetTypeInfo=lambda: attributes)
        if name.startswith("_"):
            raise AttributeError(name)
        if name == "Hwnd":
            return 1
        self.calls.append(name)
        member = self.target.vba_member(name)
        if name == "Evaluate" and not languages.spoken.has_english_functions:
            return lambda formula: ERROR_FACILITY + 2029  # That is #NAME?.
        if name in ("Range", "CountA") or (member and member.kind == "method"):
            return lambda *arguments, **named: self._call(name, arguments, named)
        value = from_vba(self.target.vba_get(name), self.calls)
        if name == "NumberFormat" and value:
            return languages.spoken.spell(value)
        return self._full_size(value) if isinstance(value, tuple) else value

    def __setattr__(self, name, value):
        self.calls.append(f"{name}=")
        self.target.vba_set(name, to_vba(value))

    def __call__(self, *arguments):
        return self._call("Item", arguments, {})

    def __iter__(self):
        return (Com(item, self.calls) for item in self.target.vba_iterate())

    def _full_size(self, rows):
        """The model leaves out what lies beyond the used range. Excel does not."""
        area = self.target.first
        assert area.rows * area.columns < 1_000_000, "far more cells were read than any test fills"
        rows += ((),) * (area.rows - len(rows))
        return tuple(row + (None,) * (area.columns - len(row)) for row in rows)

    def _call(self, name, arguments, named):
        named = {key: to_vba(value) for key, value in named.items() if value is not None}
        return from_vba(self.target.vba_get(name, [to_vba(value) for value in arguments], named), self.calls)


def from_vba(value, calls):
    if isinstance(value, VBAObject):
        return Com(value, calls)
    if isinstance(value, VBAArray):
        items = [None if item is EMPTY else from_vba(item, calls) for item in value.elements()]
        if value.dimensions == 1:
            return tuple(items)
        height = value.bounds[0][1] - value.bounds[0][0] + 1
        return tuple(tuple(items[row::height]) for row in range(height))
    if isinstance(value, VBAErrorValue):
        return ERROR_FACILITY + value.number
    if isinstance(value, VBADate):
        return value.to_datetime().replace(tzinfo=UTC)
    if isinstance(value, VBAInt):
        return int(value)
    if isinstance(value, Decimal):
        return Decimal(str(value))
    return None if value is EMPTY or value is NULL else value


def to_vba(value):
    if isinstance(value, Com):
        return value.target
    if isinstance(value, list):
        assert len({len(row) for row in value}) == 1, "COM takes only rectangular arrays"
        items = [to_vba(item) for column in zip(*value, strict=True) for item in column]
        return VBAArray([(1, len(value)), (1, len(value[0]))], items=items)
    assert type(value) in (str, float, bool, int), f"COM cannot pass {value!r}"
    return VBAInt(value) if type(value) is int else value
