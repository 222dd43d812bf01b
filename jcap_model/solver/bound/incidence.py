"""A sparse matrix for products from both sides."""

from __future__ import annotations

import numpy as np
from scipy import sparse


class Incidence:
    """Has a 1 for each given row and column. SciPy would transpose it anew for every `vector @ matrix`."""

    __array_ufunc__ = None  # So that NumPy leaves such a product to this class.

    def __init__(self, rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> None:
        self._matrix = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape)
        self._transposed = self._matrix.T

    def __matmul__(self, by_column: np.ndarray) -> np.ndarray:
        return self._matrix @ by_column

    def __rmatmul__(self, by_row: np.ndarray) -> np.ndarray:
        return (self._transposed @ by_row.T).T
