"""A parameter's distribution, as a study gives it."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, TypeAdapter, model_serializer, model_validator

from vectorsweep._study.axes import Value
from vectorsweep._study.fields import Number, Section
from vectorsweep._study.forms import Also

Positive = Annotated[Number, Field(gt=0)]
_MOMENTS = ("mean", "sd")
_FORMS: dict[str, list[tuple[str, ...]]] = {
    "uniform": [()],
    "loguniform": [()],
    "triangular": [("mode",)],
    "normal": [_MOMENTS],
    "lognormal": [_MOMENTS, ("median", "sdlog"), ("meanlog", "sdlog")],
    "beta": [("alpha", "beta"), _MOMENTS],
    "gamma": [("shape", "scale"), ("shape", "rate"), _MOMENTS],
}
"""The sets of keys that can define each."""
BOXED = ("uniform", "loguniform", "triangular")


def _spelled(given: Any) -> Any:
    return "".join(filter(str.isalpha, given.lower())) if isinstance(given, str) else given


class Distribution(Section):
    """What is known of a parameter. Two bare numbers stand for a uniform distribution."""

    distribution: Annotated[
        Literal["uniform", "loguniform", "triangular", "normal", "lognormal", "beta", "gamma"],
        BeforeValidator(_spelled),
    ] = "uniform"
    """Its kind."""
    low: Value | None = Field(None, alias="from")
    """The least value. A normal, log-normal or gamma is cut there; a beta begins there."""
    high: Value | None = Field(None, alias="to")
    """The greatest value, likewise."""
    mode: Value | None = None
    """The peak of a triangular distribution."""
    mean: Value | None = None
    """Of the parameter itself, before any cut."""
    sd: Positive | None = None
    """The standard deviation of the parameter itself, before any cut."""
    median: Positive | None = None
    """Of a log-normal distribution."""
    meanlog: Number | None = None
    """The mean of a log-normal parameter's natural logarithm."""
    sdlog: Positive | None = None
    """The standard deviation of that logarithm."""
    alpha: Positive | None = None
    """The first shape of a beta distribution."""
    beta: Positive | None = None
    """Its second shape."""
    shape: Positive | None = None
    """Of a gamma distribution."""
    scale: Positive | None = None
    """Of a gamma distribution."""
    rate: Positive | None = None
    """One over that scale."""

    @model_validator(mode="before")
    @classmethod
    def _pair(cls, given: Any) -> Any:
        if isinstance(given, dict | cls):
            return given
        if not isinstance(given, list | tuple) or len(given) != 2:
            raise ValueError("bounds are two numbers, like [0.5, 10], or a distribution.")
        return {"from": given[0], "to": given[1]}

    @model_serializer(mode="wrap")
    def _short(self, whole: Any) -> Any:
        return [self.low, self.high] if self.distribution == "uniform" else whole(self)

    @property
    def shaping(self) -> dict[str, float]:
        """Those that give its shape."""
        return {k: x for k, x in self if x is not None and k not in ("distribution", "low", "high")}

    @property
    def support(self) -> tuple[float, float]:
        kind = self.distribution
        low = (-math.inf if kind == "normal" else 0) if self.low is None else self.low
        return low, (1 if kind == "beta" else math.inf) if self.high is None else self.high

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        kind, (low, high), mean = self.distribution, self.support, self.mean
        forms = [("from", "to") * (kind in BOXED) + form for form in _FORMS[kind]]
        ends = {"from": self.low, "to": self.high} if kind in BOXED else {}
        if {*self.shaping, *(k for k, x in ends.items() if x is not None)} not in map(set, forms):
            ways = "; or ".join(", ".join(f"`{key}`" for key in form) for form in forms)
            raise ValueError(f"a {kind} distribution takes {ways}.")
        if low >= high:
            raise ValueError("the lower bound comes first, and must be below the upper one.")
        if kind == "loguniform" and low <= 0:
            raise ValueError("a loguniform distribution needs `from` above 0.")
        if kind in ("lognormal", "gamma") and (low < 0 or (mean is not None and mean <= 0)):
            raise ValueError(f"a {kind} distribution lies above 0, as must `mean` and `from`.")
        if self.mode is not None and not low <= self.mode <= high:
            raise ValueError("`mode` must lie between `from` and `to`.")
        if (
            kind == "beta"
            and mean is not None
            and self.shaping["sd"] ** 2 >= (mean - low) * (high - mean)
        ):
            raise ValueError(
                f"no beta distribution on {low:g} to {high:g} has that `mean` and `sd`. "
                "Lower `sd`, or set `from` and `to`."
            )
        return self

    def __str__(self) -> str:
        kind, (low, high) = self.distribution.replace("log", "log-"), self.support
        shape = ", ".join(f"{key} {value:.4g}" for key, value in self.shaping.items())
        text, span = f"{kind} ({shape})" if shape else kind, f"{low:.4g} to {high:.4g}"
        if self.distribution in (*BOXED, "beta"):
            return f"{text}, {span}"
        return text if self.low is None and self.high is None else f"{text}, cut to {span}"


def uniform(low: float, high: float) -> Distribution:
    return Distribution.model_validate([float(low), float(high)])


Given = Annotated[Distribution, Also(TypeAdapter(tuple[Value, Value]).json_schema())]
