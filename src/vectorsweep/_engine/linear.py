"""Many small linear systems at once, one in each lane. LAPACK's calls cost more than its work."""

from functools import cache
from typing import Any

import numpy as np

from vectorsweep._engine.compiler import kernel
from vectorsweep._engine.interface import WIDTH
from vectorsweep._models.calculus import Array


class _Gauss:
    digest = "gauss"

    def build(self) -> Any:
        from vectorsweep._engine.linear_kernel import build

        return build()


_gauss = cache(_Gauss)


def solve(matrices: Array, right: Array) -> Array:
    """A⁻¹B for each pair, with partial pivoting; NaN where A is singular."""
    (rows, size, _), width = matrices.shape, matrices.shape[2] + right.shape[2]
    blocks = -(-rows // WIDTH)
    work = np.zeros((size, width, blocks * WIDTH))
    work[:, :size, :rows], work[:, size:, :rows] = (x.transpose(1, 2, 0) for x in (matrices, right))
    kernel(_gauss()).call("solve", blocks=blocks, steps=size, stride=width, work=work)
    return work[:, size:, :rows].transpose(2, 0, 1)
