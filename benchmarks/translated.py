"""Any model without delays, handed to a peer straight from its declaration."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from peers import Solver
from scipy.integrate import solve_ivp

from vectorsweep._analysis.experiment import Experiment
from vectorsweep._models.calculus import evaluate, stack
from vectorsweep._models.expr import Expr, rewrite_all, walk, wrap
from vectorsweep._models.system import system

_TEXT = {"add": "{} + {}", "mul": "{} * {}", "div": "{} / {}", "neg": "-{}", "pow": "{} ** {}"}


def rates(experiment: Experiment, swept: Sequence[str], **functions: Any) -> Callable[..., list]:
    """As a plain function of the states, the swept parameters, temperature and rain."""
    equations = system(experiment.model)

    def fixed(node: Expr) -> Expr:
        if node.op == "climate":
            return Expr("parameter", value=node.value)
        if node.op == "parameter" and node.value in set(experiment.base) - set(swept):
            return wrap(experiment.base[node.value])
        return wrap(float(evaluate([node], {})[0])) if node.args and not node.symbols else node

    roots = rewrite_all(equations.derivatives, fixed)
    lines = [f"def f(y, p, temperature, rainfall):\n {', '.join(map(str, equations.states))}, = y"]
    lines.append(f"{', '.join(swept)}, = p")
    names: dict[Expr, str] = {}
    for node in walk(roots):
        names[node] = f"v{len(names)}" if node.args else f"({node.value})"
        if args := [names[arg] for arg in node.args]:
            call = f"{node.op}_({', '.join(args)})"
            lines.append(f"{names[node]} = {_TEXT.get(node.op, call).format(*args)}")
    scope = {f"{name}_": function for name, function in functions.items()}
    exec("\n ".join([*lines, f"return [{', '.join(names[root] for root in roots)}]"]), scope)
    return scope["f"]


def _starts(experiment: Experiment, swept: Sequence[str], points: np.ndarray) -> np.ndarray:
    values = experiment.values({**dict(zip(swept, points.T, strict=True)), "t": 0.0})
    return stack(evaluate(system(experiment.model).starts, values, experiment.forcing), len(points))


def lsoda(experiment: Experiment, swept: Sequence[str], tolerance: float) -> Solver:
    """For a model without a climate."""
    f, span = rates(experiment, swept, max=max, exp=math.exp), (0, experiment.days)

    def one(start: np.ndarray, p: list[float]) -> np.ndarray:
        def slopes(_: float, y: np.ndarray) -> list[float]:
            return f(y.tolist(), p, 0, 0)

        return solve_ivp(slopes, span, start, "LSODA", rtol=tolerance, atol=tolerance).y[:, -1]

    return lambda x: np.array(list(map(one, _starts(experiment, swept, x), x.tolist())))


def diffrax(experiment: Experiment, swept: Sequence[str], tolerance: float) -> Solver:
    """On daily weather, told to step to each midnight."""
    import diffrax as dx
    import jax
    import jax.numpy as jnp

    jax.config.update("jax_enable_x64", True)
    assert experiment.forcing
    f, days = rates(experiment, swept, max=jnp.maximum, exp=jnp.exp), experiment.days
    tables = jnp.asarray(experiment.forcing.temperature), jnp.asarray(experiment.forcing.rainfall)

    def slopes(t: Any, y: Any, p: Any) -> Any:
        day = t.astype(int)
        return jnp.stack(f(y, p, *(x[day, 0] + x[day, 1] * (t - day) for x in tables)))

    def one(start: Any, p: Any) -> Any:
        steps = dx.PIDController(rtol=tolerance, atol=tolerance, step_ts=jnp.arange(1.0, days))
        options = {"stepsize_controller": steps, "max_steps": None}
        return dx.diffeqsolve(
            dx.ODETerm(slopes), dx.Tsit5(), 0.0, days, 0.1, start, p, **options
        ).ys[0]

    many = jax.jit(jax.vmap(one))
    return lambda points: np.asarray(many(_starts(experiment, swept, points), points))


def heyoka(experiment: Experiment, swept: Sequence[str], tolerance: float) -> Solver:
    """On daily weather, in batch mode, a day at a time."""
    import heyoka as hy

    assert experiment.forcing
    f, n, width = (
        rates(experiment, swept, max=lambda x, y: x + hy.relu(y - x), exp=hy.exp),
        len(swept),
        8,
    )
    y = hy.make_vars(*(state.value for state in system(experiment.model).states))
    weather = (hy.par[n + k] + hy.par[n + k + 1] * hy.time for k in (0, 2))
    equations = list(zip(y, f(y, [hy.par[k] for k in range(n)], *weather), strict=True))
    solver = hy.taylor_adaptive_batch(
        equations, np.ones((len(y), width)), tol=tolerance, fast_math=True
    )
    lines = np.hstack([experiment.forcing.temperature, experiment.forcing.rainfall])[
        : experiment.days
    ]
    lines[:, ::2] -= lines[:, 1::2] * np.arange(len(lines))[:, None]

    def run(points: np.ndarray) -> np.ndarray:
        finals, state, parameters = _starts(experiment, swept, points), solver.state, solver.pars
        for first in range(0, len(points), width):
            rows = slice(first, first + width)
            solver.set_time(0.0)
            state[:], parameters[:n] = finals[rows].T, points[rows].T
            for day, line in enumerate(lines[:, :, None], 1):
                parameters[n:] = line
                solver.propagate_until(float(day))
            finals[rows] = state.T
        return finals

    return run
