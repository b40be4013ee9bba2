"""Models with hundreds of compartments."""

import pytest

from vectorsweep._models.calculus import derivative, sparse_jacobian
from vectorsweep._models.expr import ZERO
from vectorsweep._models.loading import built_in, view
from vectorsweep._models.system import system


@pytest.mark.parametrize("name", built_in())
def test_the_sparse_jacobian_has_each_derivative_that_is_not_zero(name):
    equations = system(view(name))
    dense = {
        (row, column): derivative(formula, state)
        for row, formula in enumerate(equations.derivatives)
        for column, state in enumerate(equations.states)
    }
    expected = [(place, slope) for place, slope in dense.items() if slope is not ZERO]
    assert list(sparse_jacobian(equations.derivatives, equations.states).items()) == expected
