"""The Python calls that the release documents. Its own Python and the current one both run this."""

import inspect
from pathlib import Path

import pandas as pd

import vectorsweep as vs

STUDIES = Path(__file__).parent / "examples/config/studies"
DATA = STUDIES.parents[1] / "data"
VIVAX = "malaria_vivax"


def whole_interface():
    """A model that makes each call in the table of docs/own-model.md."""
    model = vs.Model("whole", "The whole interface", reference="none", bifurcation="beta")
    p = model.parameter
    beta = p("beta", 0.4, "per day", "transmission", valid=(0, 9), positive=True, source="none")
    arrivals = p("arrivals", 2, "people", "in a pulse", whole=True)
    begins = p("begins", 60, "day of the run", "when contact halves")
    T, R = model.climate(T1=25, T2=0.1)
    season = 1 + vs.sin(model.t / 10) * vs.cos(model.t / 10) / 4
    weather = vs.minimum(vs.sqrt(T / 25), 2) * vs.maximum(vs.log(R) / 5, 0.5) * vs.exp(-(0.1**2))
    contact = model.rate("contact", vs.where(T > 0, beta, 0) * season * weather, "per day", "bites")
    S = model.compartment("S", 990, "people", "susceptible")
    E = model.compartment("E", 0, "people", "latent", infected=True)
    I = model.compartment("I", 10, "people", "infectious", infected=True)
    new = model.flow(S, E, contact * (1 - model.after(begins) / 2) * S * I / 1000, new=True)
    model.delay(E, I, 5, loss=0.01)
    model.flow(I, S, I / 10)
    model.flow(None, I, 0.01, imported=True)
    model.pulse(I, arrivals, first=7, every=14)
    model.count("cases", new, "cases", "infections")
    model.watch(I)
    model.repeats(31.41592653589793)
    model.require(beta < 5, "beta is too high")
    model.doubt(beta > 8, "beta is very high")
    model.normalise({S: 1000})
    return model


CALLS = {
    "simulate": lambda: vs.simulate(vs.load_model(VIVAX), {"k": 1.5}, days=730),
    "grid": lambda: vs.sweep(VIVAX, {"k": [1, 2, 3], "delta_T": [0, 2]}),
    "rows": lambda: vs.sweep(VIVAX, pd.DataFrame({"k": [1, 2], "m": [39, 10]})),
    "equilibria": lambda: vs.equilibria(VIVAX, {"k": [0.5, 2]}),
    "threshold": lambda: vs.threshold(VIVAX),
    "threshold in nets": lambda: vs.threshold(
        VIVAX, "nets", points={"k": [0.9, 1]}, parameters={"indoors": 0.8}
    ),
    "keywords": lambda: vs.sweep(
        VIVAX,
        {"k": {"from": 1, "to": 2, "count": 3}},
        parameters={"nets": "1/2", "nets_start": "2005-06-01"},
        start="2005-01-01",
        days=400,
        freeze_day=100,
        tolerance=1e-6,
        climate={"source": "file", "path": str(DATA / "manaus_normals.csv")},
        population={"source": "file", "path": DATA / "manaus_population.csv", "share": 0.005},
        place={"geocode": 1302603},
    ),
    "own model": lambda: vs.sweep(vs.load_model(STUDIES / "my_model.py"), {"k": [0.5, 2]}),
    "whole interface": lambda: vs.sweep(whole_interface(), {"beta": [0.2, 0.4, 6]}, days=120),
}


def parameters(model):
    return vs.parameters(model).reset_index()[["parameter", "default", "unit", "allowed"]]


def signatures():
    """Each exported function and each method of a model, with its arguments."""
    found = {name: getattr(vs, name) for name in vs.__all__}
    found |= {f"Model.{n}": x for n, x in vars(vs.Model).items() if not n.startswith("_")}
    return {
        name: [[a.name, a.kind.name, repr(a.default)] for a in arguments.parameters.values()]
        for name, thing in found.items()
        for arguments in [
            inspect.signature(thing)
            if inspect.isfunction(thing) or thing is vs.Model
            else inspect.Signature()
        ]
    }
