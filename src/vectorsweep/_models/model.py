"""The declaration of a model. Everything else is derived from it."""

import math
from collections.abc import Mapping

from vectorsweep._errors import InputError, suggest
from vectorsweep._models.expr import TIME, Expr, Term, comparison, cos, where, wrap
from vectorsweep._models.parts import Check, Compartment, Delay, Flow, Parameter, Pulse, Quantity

_RESERVED = ("t", "status", "branch", "stable", "scenario", "day", "date", "doubling_time")


class Model:
    """A compartment model: parameters, compartments, and the flows between them.

    `bifurcation` names the parameter that thresholds are found in, unless a study names another.
    """

    t = TIME
    """Days since the start of the run."""

    def __init__(
        self, name: str, title: str = "", *, reference: str = "", bifurcation: str = "k"
    ) -> None:
        self.name, self.title, self.reference = name, title or name, reference
        self._bifurcation = bifurcation
        self._parameters: dict[str, Parameter] = {}
        self._compartments: dict[str, Compartment] = {}
        self._rates: dict[str, Quantity] = {}
        self._counts: dict[str, Quantity] = {}
        self._flows: list[Flow] = []
        self._delays: list[Delay] = []
        self._pulses: list[Pulse] = []
        self._requirements: list[Check] = []
        self._doubts: list[Check] = []
        self._climate: tuple[Expr, ...] = ()
        self._periods: list[Expr] = []
        self._normalised: dict[Expr, Expr] = {}
        self._watched: Expr | None = None

    def __repr__(self) -> str:
        return f"<Model {self.name}: {', '.join(self._compartments)}>"

    def parameter(
        self,
        name: str,
        default: float,
        unit: str = "",
        meaning: str = "",
        *,
        valid: tuple[float, float] = (0, math.inf),
        positive: bool = False,
        whole: bool = False,
        source: str = "",
    ) -> Expr:
        """Declare a number that a study can set or sweep. `positive` excludes zero."""
        self._claim(name)
        declared = Parameter(name, float(default), unit, meaning, *valid, positive, whole, source)
        if not declared.allows(declared.default):
            raise InputError(
                f"the default of {name}, {default:g}, is outside its range "
                f"({declared.allowed}). Change it, or pass valid=(low, high)."
            )
        self._parameters[name] = declared
        return Expr("parameter", value=name)

    def compartment(
        self,
        name: str,
        start: Term = 0,
        unit: str = "",
        meaning: str = "",
        *,
        infected: bool = False,
        signed: bool | None = None,
        continuous: bool | None = None,
    ) -> Expr:
        """Declare a state. Those `infected` are the ones that are empty without the disease.

        A run in which it goes below zero gets a status, unless it is `signed`. Stochastic runs
        hold it in whole individuals, unless it is `continuous`.
        """
        self._claim(name)
        symbol, first = Expr("state", value=name), self._formula(start, "a start", states=False)
        self._compartments[name] = Compartment(
            symbol, first, meaning or name, unit, infected, signed, continuous
        )
        if not signed:
            self.require(first >= 0, f"{name} would start below zero")
        return symbol

    def climate(
        self,
        *,
        T1: float = 26.4,
        T2: float = 0.025,
        omega1: float = 0.017,
        phi1: float = -1.45,
        R1: float = 250.083,
        R2: float = 0.565,
        omega2: float = 0.02,
        phi2: float = 1.6,
    ) -> tuple[Expr, Expr]:
        """Temperature (°C) and rain (mm per month), from whichever source the study names.

        The arguments are the defaults of the seasonal curves; unless given, Levy's for Manaus.
        """
        p, anything = self.parameter, (-math.inf, math.inf)
        curves = []
        for kind, letter, n, unit, valid, (mean, size, omega, phi) in (
            ("temperature", "T", 1, "°C", (-50, 60), (T1, T2, omega1, phi1)),
            ("rainfall", "R", 2, "mm per month", (0, math.inf), (R1, R2, omega2, phi2)),
        ):
            level = p(f"{letter}1", mean, unit, f"mean {kind}", valid=valid)
            swing = p(f"{letter}2", size, "", f"relative amplitude of {kind}", valid=(0, 1))
            speed = p(f"omega{n}", omega, "radians per day", f"frequency of {kind}", valid=(0, 1))
            phase = p(f"phi{n}", phi, "radians", f"phase of {kind}", valid=anything)
            self.doubt(speed > 0.2, f"omega{n} gives seasons under a month long: it is per day")
            seasonal = level * (1 + swing * cos(speed * TIME - phase))
            curves.append(Expr("climate", TIME, seasonal, value=kind))
        warming = p("delta_T", 0, "°C", "degrees added to the temperature", valid=(-30, 30))
        wetting = p("rain_scale", 1, "", "factor on the rain")
        self._climate = (curves[0] + warming, curves[1] * wetting)
        return self._climate[0], self._climate[1]

    def after(self, day: Term) -> Expr:
        """0 before that day of the run, and 1 from then on: for a control that starts on a date."""
        begins = self._formula(day, "a day", states=False)
        return where(Expr("ge", TIME, begins, value="after"), 1, 0)

    def repeats(self, days: Term) -> None:
        """State the period of a formula in `model.t`, which the seasonal threshold needs."""
        self._periods.append(self._formula(days, "a period", states=False))

    def rate(self, name: str, formula: Term, unit: str = "", meaning: str = "") -> Expr:
        """Name a formula, so that it is plotted against temperature and rain."""
        self._rates[name] = Quantity(self._formula(formula, "a rate"), unit, meaning or name)
        return self._rates[name].formula

    def flow(
        self,
        source: Expr | str | None,
        target: Expr | str | None,
        rate: Term,
        *,
        new: bool = False,
        imported: bool = False,
        continuous: bool = False,
    ) -> Expr:
        """Move `rate` individuals a day; None is the outside world. Returns the rate.

        `new` marks new infections, for the reproduction numbers. An `imported` flow is
        simulated, but left out of equilibria and thresholds, which are about local spread.
        In stochastic runs a `continuous` one has no chance in it, and its ends are no counts.
        """
        ends = [None if end is None else self._compartment(end) for end in (source, target)]
        if ends[0] is ends[1]:
            raise InputError("a flow needs a source and a target that differ.")
        if new and (ends[1] is None or not self._compartments[ends[1].value].infected):
            raise InputError("new infections must enter a compartment declared infected=True.")
        self._flows.append(
            Flow(ends[0], ends[1], self._formula(rate, "a flow"), new, imported, continuous)
        )
        return self._flows[-1].rate

    def delay(self, stage: Expr | str, target: Expr | str, days: Term, *, loss: Term = 0) -> Expr:
        """Pass all who enter `stage` on to `target` exactly `days` later. Returns that flow.

        They die at the rate `loss` while they wait. Nobody has entered before day 0.
        """
        waiting = self._compartment(stage)
        if self._compartments[waiting.value].start is not wrap(0):
            raise InputError(f"{waiting} is a delay, so it must start at 0.")
        lag, lost = (self._formula(x, "a delay or its loss", states=False) for x in (days, loss))
        self.require(lag >= 0, f"the delay in {waiting} is negative")
        self._delays.append(Delay(waiting, self._compartment(target), lag, lost))
        return Expr("leaving", value=waiting.value)

    def pulse(
        self,
        target: Expr | str | None,
        amount: Term,
        *,
        first: Term,
        every: Term | None = None,
        source: Expr | str | None = None,
    ) -> None:
        """Move `amount` individuals at once on day `first` and, if given, each `every` days after.

        As in a flow, None is the outside world. The amount may be a share, like `0.8 * S`.
        """
        ends = [None if end is None else self._compartment(end) for end in (source, target)]
        if ends[0] is ends[1]:
            raise InputError("a pulse needs a source and a target that differ.")
        day = self._formula(first, "a pulse's day", states=False)
        gap = None if every is None else self._formula(every, "a pulse's interval", states=False)
        if any(TIME in x.symbols for x in (day, gap) if x is not None):
            raise InputError("a pulse's first and every are numbers or parameters, not model.t.")
        if gap is not None and gap.op != "number":
            self.require(gap > 0, "the days between pulses are not above zero")
        elif gap is not None and not gap.value > 0:
            raise InputError("a pulse's every must be above 0. Leave it out for a single pulse.")
        self._pulses.append(Pulse(ends[0], ends[1], self._formula(amount, "a pulse"), day, gap))

    def count(self, name: str, flow: Term, unit: str = "", meaning: str = "") -> None:
        """Add up a flow over the run, as an outcome. `cases` is the usual one."""
        self._claim(name)
        self._counts[name] = Quantity(self._formula(flow, "a count"), unit, meaning or name)

    def watch(self, compartment: Expr | str) -> None:
        """Choose the compartment whose peak is an outcome; otherwise the first infected one."""
        self._watched = self._compartment(compartment)

    def normalise(self, sizes: Mapping[Expr, Term]) -> None:
        """Define `r0_normalised`: R0 on day 0, with these uninfected compartments so large."""
        for compartment, size in sizes.items():
            formula = self._formula(size, "a size", states=False)
            self._normalised[self._compartment(compartment)] = formula

    def require(self, condition: Expr, problem: str) -> None:
        """A run in which the condition ever fails gets `problem` as its status, and no numbers."""
        self._formula(comparison(condition), "a requirement", states=False)
        self._requirements.append(Check(condition, problem))

    def doubt(self, condition: Expr, warning: str) -> None:
        """Warn, once a study, if the condition holds on day 0."""
        self._formula(comparison(condition), "a doubt", states=False)
        self._doubts.append(Check(condition, warning))

    def _claim(self, name: str) -> None:
        if not isinstance(name, str) or not name.isidentifier():
            raise InputError(f"{name!r} cannot be a name. Use letters, digits and underscores.")
        if name in _RESERVED or name.startswith(("r0_", "peak_", "final_", "_")):
            raise InputError(f"the name {name!r} is taken by a result column. Choose another.")
        if name in self._parameters or name in self._compartments or name in self._counts:
            raise InputError(f"the name {name!r} is declared twice. Rename one.")

    def _compartment(self, given: Expr | str) -> Expr:
        name = (
            str(given) if isinstance(given, str) or not getattr(given, "args", ()) else "a formula"
        )
        if name not in self._compartments:
            raise InputError(f"{name!r} is not a compartment. {suggest(name, self._compartments)}")
        return self._compartments[name].symbol

    def _formula(self, given: Term, role: str, *, states: bool = True) -> Expr:
        formula = wrap(given)
        for name in sorted(formula.names("parameter") - set(self._parameters)):
            raise InputError(f"{name!r} is not a parameter of this model. Declare it first.")
        for name in sorted(formula.names("state")):
            self._compartment(name)
            if not states:
                raise InputError(f"{role} cannot depend on the compartment {name}.")
        return formula
