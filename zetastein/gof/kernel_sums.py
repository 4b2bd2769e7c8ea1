"""Σ amplitude × kernel(x - xmin) for each row, with the kernel computed at few points.

Narrow tables share the kernel's values at equal offsets. Wide ones interpolate it in the
logarithm of the offset, to about 1e-12, so that its cost does not grow with the table.
Neither uses BLAS, whose rounding may depend on its number of threads.
"""

import numpy as np
from scipy import sparse

from zetastein._typing import Array
from zetastein.numerics import far
from zetastein.sample.table import Batch

# Entries a row: of any kind, and of those too far out to be shared.
_WIDE, _WIDE_IF_FAR = 1000, 25
# Offsets below this repeat often enough among the rows to share the kernel's value.
_SHARED_SPAN = 1 << 13
# Below this, whole numbers are sparser than the nodes of an interpolation would be.
_EXACT_SPAN = 64
# Ten Chebyshev nodes on a cell this wide, in the logarithm, reach 1e-12.
_CELL = 0.25
_CELL_NODES = np.polynomial.chebyshev.chebpts1(10)
_MOMENTS_TO_WEIGHTS = sparse.csr_array(np.linalg.inv(np.vander(_CELL_NODES, increasing=True)).T)
# Near s = 1 the offsets reach beyond this, and span so many decades that they hardly share a cell.
_SPARSE_BEYOND = 1e15


class SharedSums:
    """`sum` wants the kernel at `points`, a row for each."""

    def __init__(self, batch: Batch, offsets: Array) -> None:
        near = offsets < _SHARED_SPAN
        slot = np.minimum(offsets, _SHARED_SPAN).astype(np.intp)
        # Far offsets seldom repeat: a slot each is cheaper than sorting them.
        distant = np.flatnonzero(~near)
        slot[distant] = slot.max(initial=0, where=near) + 1 + np.arange(distant.size)
        points = np.full(slot.max() + 1, -1.0)
        points[slot] = offsets
        used = points >= 0
        self.points = points[used]
        places = (np.cumsum(used) - 1)[slot], batch.bounds
        self._matrix = sparse.csr_array((offsets, *places), shape=(len(batch), self.points.size))

    def sum(self, amplitudes: Array, kernel: Array) -> Array:
        self._matrix.data = amplitudes
        return self._matrix @ kernel


class InterpolatedSums:
    """As `SharedSums`, for a kernel that is smooth in log(offset + 1)."""

    def __init__(self, batch: Batch, offsets: Array) -> None:
        self._near, self._distant = offsets < _EXACT_SPAN, offsets >= _EXACT_SPAN
        position, rows = far.log(offsets[self._distant] + 1) / _CELL, batch.row[self._distant]
        cell = np.floor(position)
        self._within = 2 * (position - cell) - 1
        self._runs = np.flatnonzero(
            (np.diff(cell, prepend=-1) != 0) | (np.diff(rows, prepend=-1) != 0)
        )
        cells, columns = np.unique(cell[self._runs], return_inverse=True)
        nodes = far.from_log(_CELL * (cells[:, None] + (_CELL_NODES + 1) / 2)) - 1
        self.points = np.concatenate([np.arange(_EXACT_SPAN), nodes.ravel()])
        shape, size = (len(batch), self.points.size), _CELL_NODES.size
        self._exact = _matrix(batch.row[self._near], offsets[self._near].astype(np.intp), shape)
        at_nodes = _EXACT_SPAN + size * columns[:, None] + np.arange(size)
        self._weights = _matrix(rows[self._runs].repeat(size), at_nodes.ravel(), shape)

    def sum(self, amplitudes: Array, kernel: Array) -> Array:
        terms, moments = amplitudes[self._distant], []
        for _ in _CELL_NODES:
            moments.append(np.add.reduceat(terms, self._runs))
            terms *= self._within
        self._exact.data = amplitudes[self._near]
        self._weights.data = (_MOMENTS_TO_WEIGHTS @ np.array(moments)).T.ravel()
        return self._exact @ kernel + self._weights @ kernel


def _matrix(rows: Array, columns: Array, shape: tuple[int, int]) -> sparse.csr_array:
    """With entries at these places, whose rows are in rising order. Its data are set later."""
    bounds = rows.searchsorted(np.arange(shape[0] + 1))
    return sparse.csr_array((np.empty(rows.size), columns, bounds), shape=shape)


def kernel_sums(batch: Batch, offsets: Array) -> SharedSums | InterpolatedSums:
    distant = np.count_nonzero(offsets >= _SHARED_SPAN)
    dense = distant > _WIDE_IF_FAR * len(batch) and offsets.max() < _SPARSE_BEYOND
    wide = dense or offsets.size > _WIDE * len(batch)
    return (InterpolatedSums if wide else SharedSums)(batch, offsets)
