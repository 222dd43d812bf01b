"""What the Cargo sheet's rows need beyond any table's: figures typed for a box, and weekday shares."""

from __future__ import annotations

from collections.abc import Sequence

from jcap_model.case.values import value_faults
from jcap_model.words import percent
from jcap_xl.inputs import schema
from jcap_xl.inputs.parsers.records import Record, ValueReader
from jcap_xl.inputs.weekly_cargo import SHARE_KEYS

# Seven shares, each rounded to a whole percentage, may be this far from 100%.
_ROUNDING = 0.035
_SHARED_BY = {
    "share": ("contract", "spot_mean", "spot_sd"),
    "contract_share": ("contract",),
    "sd_share": ("spot_sd",),
}
_VOLUMES = [schema.CARGO[key] for key in _SHARED_BY["share"]]


def restate_by_teu(records: Sequence[Record], box_types: Sequence[Record], reader: ValueReader) -> None:
    """Convert the figures that were typed for a box, by the size of their row's box type."""
    sizes = {box.values["box_type"]: box.values["teu"] for box in box_types}
    for record in records if reader.by_box else ():
        name = record.values["box_type"]
        for key, (ref, power) in reader.by_box.get((record.sheet, record.row), {}).items():
            if name is None:
                cause = "This figure is for a box, and its row has no box type, so it was read as for a TEU."
                reader.report.warn(ref, cause, "Give the row its box type.")
            elif (size := sizes.get(name)) and size > 0:
                record.values[key] = float(f"{record.values[key] * size**power:.13g}")


def check_weekly_figures(records: Sequence[Record], reader: ValueReader) -> None:
    """Report the volumes and shares that cannot be spread over the days, and put 0 in their place."""
    for record in records:
        values = record.values
        typed = {name: [key for key in keys if values[key] is not None] for name, keys in SHARE_KEYS.items()}
        negative = (schema.CARGO[key] for keys in typed.values() for key in keys if values[key] < 0)
        for field in (*_VOLUMES, *negative):
            for _, cause, cure in value_faults(field, values[field.key]):
                reader.report.fault(record.near(field.key), cause, cure)
                values[field.key] = 0
        for name, keys in typed.items():
            if keys and any(values[key] for key in _SHARED_BY[name]):
                _check_shares(record, keys, reader)


def _check_shares(record: Record, keys: Sequence[str], reader: ValueReader) -> None:
    total, first = sum(record.values[key] for key in keys), record.near(keys[0])
    if not total:
        reader.report.fault(first, "These weekday shares are all 0.", "Give one a share, or clear them all.")
    elif abs(total - 1) > _ROUNDING and any(record.near(key) in reader.shares for key in keys):
        cause = f"These weekday shares add up to {percent(round(total, 4))}."
        reader.report.fault(first, cause, "Make them add up to 100%, or type them all as plain numbers.")
