"""Small numbers for ports, routes and the like, so that a million rows can be grouped as plain arrays."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
import pandas as pd

from jcap_xl.importing.tables.columns import RawColumn


class LabelTable:
    """0 stands for None."""

    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {None: 0}
        self._values: list[Any] = [None]

    def number(self, value: Hashable) -> int:
        if value not in self._numbers:
            self._numbers[value] = len(self._values)
            self._values.append(value)
        return self._numbers[value]

    def __getitem__(self, number: int) -> Any:
        return self._values[number]

    def read(self, column: RawColumn, meaning: Callable[[Any], Hashable], rows: np.ndarray) -> np.ndarray:
        return np.nan_to_num(column.read(lambda cell: self.number(meaning(cell)), rows)).astype(np.int32)

    def combined(self, join: Callable[..., Hashable], *columns: np.ndarray) -> np.ndarray:
        """The number of what `join` makes of each row's values. It is called once for each combination."""
        group = np.zeros(len(columns[0]), np.int64)
        for column in columns:
            group, _ = pd.factorize(group * len(self._values) + column)
        first = np.flatnonzero(np.diff(np.maximum.accumulate(group), prepend=-1))
        joined = [self.number(join(*(self[column[at]] for column in columns))) for at in first.tolist()]
        return np.array(joined, np.int32)[group]
