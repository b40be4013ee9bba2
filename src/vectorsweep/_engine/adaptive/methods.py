"""The two methods, in one form. Each has an error estimate, and a polynomial between its steps."""

from dataclasses import dataclass

import numpy as np

Weights = tuple[float, ...]


@dataclass(frozen=True)
class Method:
    times: Weights
    stages: tuple[Weights, ...]
    """What each stage's state adds of the stages before it."""
    outputs: tuple[Weights, ...]
    """The error, and r1 to r4 in y(θ) = y + θ(r1 + (1 − θ)(r2 + θ(r3 + (1 − θ) r4)))."""
    order: int
    """Of the error estimate, in the step."""
    gamma: float = 0
    couplings: tuple[Weights, ...] = ()
    drifts: Weights = ()
    """With `gamma` and `couplings`, the weights of a Rosenbrock method's linear systems."""


def _dormand_prince() -> Method:
    b = np.array([35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84, 0])
    first, last = np.eye(7)[[0, 6]]
    error = (71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40)
    quartic = (
        *(-12715105075 / 11282082432, 0, 87487479700 / 32700410799, -10690763975 / 1880347072),
        *(701980252875 / 199316789632, -1453857185 / 822651844, 69997945 / 29380423),
    )
    stages = (
        (),
        (1 / 5,),
        (3 / 40, 9 / 40),
        (44 / 45, -56 / 15, 32 / 9),
        (19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729),
        (9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656),
        tuple(b[:6]),
    )
    outputs = (error, tuple(b), tuple(first - b), tuple(2 * b - first - last), quartic)
    return Method((0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1), stages, outputs, order=5)


EXPLICIT = _dormand_prince()
"""Dormand and Prince (1980), of order 5. Its last stage is the first of the next step."""

_FIFTH = (1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950)
IMPLICIT = Method(
    times=(0, 0.386, 0.21, 0.63, 1, 1),
    stages=(
        (),
        (1.544,),
        (0.9466785280815826, 0.2557011698983284),
        (3.314825187068521, 2.896124015972201, 0.9986419139977817),
        _FIFTH,
        (*_FIFTH, 1),
    ),
    outputs=(
        (0, 0, 0, 0, 0, 1),
        (*_FIFTH, 1, 1),
        (
            10.12623508344586,
            -7.487995877610167,
            -34.80091861555747,
            -7.992771707568823,
            1.025137723295662,
        ),
        (
            -0.6762803392801253,
            6.087714651680015,
            16.43084320892478,
            24.76722511418386,
            -6.594389125716872,
        ),
        (),
    ),
    order=4,
    gamma=0.25,
    couplings=(
        (),
        (-5.6688,),
        (-2.430093356833875, -0.2063599157091915),
        (-0.1073529058151375, -9.594562251023355, -20.47028614809616),
        (7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160),
        (
            8.083246795921522,
            -7.981132988064893,
            -31.52159432874371,
            16.31930543123136,
            -6.058818238834054,
        ),
    ),
    drifts=(0.25, -0.1043, 0.1035, -0.0362, 0, 0),
)
"""RODAS of Hairer and Wanner (1996): linearly implicit, of order 4, and stable at any step."""
