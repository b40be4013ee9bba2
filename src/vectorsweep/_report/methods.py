"""A methods paragraph for what was run, and the works that it cites."""

import tomllib
from pathlib import Path

from vectorsweep._contract.records import Story
from vectorsweep._models.view import ModelView
from vectorsweep._report.run import Run

_REFERENCES = tomllib.loads(Path(__file__).with_name("references.toml").read_text("utf-8"))


def methods(run: Run, model: ModelView, stories: list[Story]) -> tuple[str, list[str]]:
    study, after = run.study, f", after {model.reference}," if model.reference else ""
    opening = (
        f"The {model.title} ({model.name}){after} was integrated for {study['days']:,} days from "
        f"{study['start']} with vectorsweep {run.versions['vectorsweep']}, by Runge–Kutta "
        "methods with steps that end at kinks, jumps and pulses, and a Rosenbrock method where "
        "stiff. Each run was repeated with shorter steps "
        f"until its estimated error was below {study['tolerance']:g} × (|value| + 1)."
    )
    text = " ".join([opening, *(sentence for story in stories for sentence in story.methods)])
    return text, [work for key, work in _REFERENCES.items() if key in text]
