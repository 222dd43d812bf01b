"""Each row's gross weight, and the split of a lane whose boxes differ widely in it."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from jcap_model.case.box_types import HEAVIEST_BOX, PLAIN_BOX, tare_per_teu
from jcap_model.words import counted, shown
from jcap_xl.importing.cargo.labels import LabelTable
from jcap_xl.importing.cargo.volumes import Volumes
from jcap_xl.importing.staging import StagedImport
from jcap_xl.inputs.values.units import BOX, SCALE

WEIGHTS = ("weight", "cargo_weight")
# They stand in the Customer column, since empties balance by box type, whatever they once held.
LIGHT, HEAVY = CLASSES = "Light cargo", "Heavy cargo"
# A lane is split if its two parts differ by so many tonnes a TEU, and each has this share and a TEU a week.
WIDE_APART, LEAST_SHARE = 5, 0.1
TARE = tare_per_teu(PLAIN_BOX)
TONNES_A_POUND = 0.00045359237


def tonnes_by_row(volumes: Volumes, is_laden: np.ndarray, staged: StagedImport) -> np.ndarray:
    """With the boxes' own weight. NaN where it is blank, or no container could weigh that."""
    body, teu = volumes.body, volumes.teu
    key = next((key for key in WEIGHTS if key in body.columns), None)
    if key is None:
        return np.full(len(teu), np.nan)
    column, boxes = body.columns[key], teu / 2 if volumes.boxes is None else volumes.boxes
    weight = volumes.amounts.read(column, body.kept)
    weight = np.where(body.kept & is_laden & (teu > 0) & (weight > 0), weight, np.nan)
    if not (known := ~np.isnan(weight)).any():
        return weight
    unit = volumes.amounts.unit(column, "mass", "/box", BOX)
    each = unit.get("/box", unit.get(BOX))
    if each is not None:
        weight = weight * (teu / each if each > 0 else boxes)
    if re.search(r"(?i)(?<![a-z])(?:lbs?|pounds)\b", column.heading):
        unit["mass"] = TONNES_A_POUND
    elif "mass" not in unit:
        unit["mass"] = 0.001 if np.median((weight / teu)[known]) > 10 * HEAVIEST_BOX else 1
        staged.assume(
            f"By their size, the figures in {{}} are {'tonnes' if unit['mass'] == 1 else 'kg'}.", column.place
        )
    weight = weight * unit["mass"] * unit.get(SCALE, 1)
    if each is None and _is_for_one_box(weight[known], boxes[known]):
        staged.doubt(
            "The weight does not grow with the boxes in {}, so it was taken for that of one.", column.place
        )
        weight = weight * boxes
    if key == "cargo_weight" or np.mean((weight < TARE * teu)[known]) > 0.05:
        staged.assume(f"{{}} is without the box, so {TARE:g} tonnes a TEU were added.", shown(column.heading))
        weight = weight + TARE * teu
    most = HEAVIEST_BOX * (teu if volumes.boxes is None else boxes)
    if impossible := int((is_off := (weight < TARE * teu) | (weight > most)).sum()):
        first = body.row_numbers[np.argmax(is_off)]
        words = "No container weighs what {} say, so they take their lane's weight."
        staged.doubt(words, f"{counted(impossible, 'row')} of {column.table}, from row {first:,},")
    return np.where(is_off, np.nan, weight)


def _is_for_one_box(tonnes: np.ndarray, boxes: np.ndarray) -> bool:
    many = boxes >= 3
    return (
        many.sum() >= 5
        and tonnes.max() <= HEAVIEST_BOX
        and np.median(tonnes[many] / boxes[many]) < np.median(tonnes) / 2
    )


def weight_classes(rows: pd.DataFrame, lane: np.ndarray, weeks: int, labels: LabelTable) -> np.ndarray:
    """The label of each row's class, or 0 where its `lane` needs none. Lanes are parted at their mean."""
    teu, tonnes = rows["teu"].to_numpy(), rows["tonnes"].to_numpy()
    teu, tonnes, lanes = np.where(np.isnan(tonnes), 0, teu), np.nan_to_num(tonnes), lane.max() + 1
    with np.errstate(all="ignore"):
        is_heavy = tonnes > teu * (np.bincount(lane, tonnes) / np.bincount(lane, teu))[lane] + 1e-9
        volume, weight = (
            np.bincount(2 * lane + is_heavy, each, 2 * lanes).reshape(-1, 2) for each in (teu, tonnes)
        )
        is_wide = np.diff(weight / volume)[:, 0] >= WIDE_APART
    is_split = is_wide & (volume.min(axis=1) >= np.maximum(weeks, LEAST_SHARE * volume.sum(axis=1)))
    # A row with no weight joins the larger part.
    is_heavy = np.where(teu > 0, is_heavy, volume.argmax(axis=1)[lane])
    return is_split[lane] * np.where(is_heavy, labels.number(HEAVY), labels.number(LIGHT))
