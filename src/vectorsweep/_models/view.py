"""A finished model, read-only: all that the rest of the code sees of one.

It can be written as JSON, so a job uses the model that was planned, and runs no file of the user's.
"""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, fields, is_dataclass
from functools import cache, cached_property
from types import MappingProxyType
from typing import Any

from vectorsweep._inputs.drivers.series import Series, key_of
from vectorsweep._models import parts
from vectorsweep._models.expr import Expr, walk
from vectorsweep._models.parts import (
    Check,
    Compartment,
    Delay,
    Driven,
    Flow,
    Parameter,
    Pulse,
    Quantity,
)


@dataclass(frozen=True, eq=False)
class ModelView:
    """Equal models have one view, so whatever is derived from it is derived once."""

    name: str
    title: str
    reference: str
    bifurcation: str
    parameters: Mapping[str, Parameter]
    compartments: Mapping[str, Compartment]
    rates: Mapping[str, Quantity]
    counts: Mapping[str, Quantity]
    flows: tuple[Flow, ...]
    delays: tuple[Delay, ...]
    pulses: tuple[Pulse, ...]
    requirements: tuple[Check, ...]
    doubts: tuple[Check, ...]
    climate: tuple[Expr, ...]
    periods: tuple[Expr, ...]
    normalised: Mapping[Expr, Expr]
    watched: Expr
    drivers: Mapping[str, Driven]

    @property
    def infected(self) -> list[Expr]:
        return [part.symbol for part in self.compartments.values() if part.infected]

    @property
    def typical_drivers(self) -> dict[str, Series]:
        return {key_of(name): Series.constant(x.typical) for name, x in self.drivers.items()}

    def in_order(self, by_parameter: Mapping[str, Any]) -> dict[str, Any]:
        """The order of keys in a study file never affects a result."""
        return {name: by_parameter[name] for name in self.parameters if name in by_parameter}

    @cached_property
    def text(self) -> str:
        nodes: dict[Expr, int] = {}

        def plain(part: Any) -> Any:
            if isinstance(part, Expr):
                for node in walk([part], skip=nodes):
                    nodes[node] = len(nodes)
                return {"formula": nodes[part]}
            if isinstance(part, Mapping):
                return {"pairs": [[plain(key), plain(item)] for key, item in part.items()]}
            if is_dataclass(part):
                return {type(part).__name__: [plain(getattr(part, f.name)) for f in fields(part)]}
            return [plain(item) for item in part] if isinstance(part, list | tuple) else part

        body = plain(self)
        formulas = [[node.op, node.value, *(nodes[arg] for arg in node.args)] for node in nodes]
        return json.dumps([formulas, body], default=lambda x: getattr(x, "item", x.__str__)())

    @cached_property
    def checksum(self) -> str:
        return hashlib.sha256(self.text.encode()).hexdigest()


@cache
def from_text(text: str) -> ModelView:
    formulas, body = json.loads(text)
    nodes: list[Expr] = []
    for op, value, *args in formulas:
        nodes.append(Expr(op, *(nodes[arg] for arg in args), value=value))

    def built(part: Any) -> Any:
        if not isinstance(part, dict):
            return tuple(map(built, part)) if isinstance(part, list) else part
        ((kind, content),) = part.items()
        if kind == "formula":
            return nodes[content]
        if kind == "pairs":
            return MappingProxyType(dict(built(content)))
        return (ModelView if kind == "ModelView" else getattr(parts, kind))(*built(content))

    return built(body)
