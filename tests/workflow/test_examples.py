"""Every example study gives the findings that its paper does.

The steps are called in this process, which saves starting each one.
"""

import json
from pathlib import Path

import pytest
import yaml
from conftest import ROOT
from matplotlib.layout_engine import ConstrainedLayoutEngine
from release.held import assert_as_released, released

from vectorsweep._models.loading import built_in
from vectorsweep._pipeline import figures
from vectorsweep._pipeline.folder import Folder
from vectorsweep._pipeline.layout import Layout
from vectorsweep._pipeline.main import work
from vectorsweep._pipeline.papers import Schedule
from vectorsweep._pipeline.plan import Plan
from vectorsweep._stages.calibration import posterior
from vectorsweep._stages.control import least as control

FINDINGS = {
    "sir": "The threshold is at beta = 0.1 ",
    "ross": "The threshold is at n = 5,716 ",
    "parham_michael": "The threshold is at k = ",
    "parham_michael_instant": "under the changing seasons",
    "dengue_seir_sei": "The threshold is at beta_H = 0.14 ",
    "dengue_sir_seasonal": "By selection score on synthetic_dengue_weekly.csv",
    "mosquito_linear": "The threshold is at phi_m = 0.143 ",
    "mosquito_logistic": "The threshold is at phi_m = 0.143 ",
    "mosquito_control": "or mu_l = 0.357 per day (rate of killing larvae) or mu_p = 0.833 per day",
    "manaus_control": "takes k = 1.01 (deforestation) or ",
    "vivax": "the scenarios avert: “all four”",
    "vivax_calibration": "with 95% intervals: k = 1.",
    "own_model": "The threshold is at k = 0.7 ",
    "backward": "beta below 0.625; ending the disease takes beta below 0.298",
    "manaus_chance": "At k = 2 (deforestation), one imported case starts an outbreak ",
}


@pytest.fixture
def short_cuts(monkeypatch):
    """Figures without PDFs or layout, a short chain, and a short search for the cheapest mix."""
    fit, search = posterior.fit, control.differential_evolution
    monkeypatch.setattr(figures, "_FORMATS", ("png",))
    monkeypatch.setattr(ConstrainedLayoutEngine, "execute", lambda *_: None)
    monkeypatch.setattr(posterior, "fit", lambda likelihood, seed, _: fit(likelihood, seed, 300))
    monkeypatch.setattr(
        control, "differential_evolution", lambda *a, **k: search(*a, **k | {"maxiter": 2})
    )


SLOW = ("parham_michael", "parham_michael_instant", "vivax", "vivax_calibration", "manaus_chance")


@pytest.mark.parametrize(
    "name", [pytest.param(x, marks=[pytest.mark.thorough] * (x in SLOW)) for x in FINDINGS]
)
def test_example(tmp_path, short_cuts, name):
    plan, layout = Plan.of(ROOT / f"config/studies/{name}.yaml"), Layout(tmp_path / name)
    schedule = Schedule(invocation="", digests={}, inputs={}, batches={}, surveyed={})
    Folder(layout, plan, replace=False).prepare(schedule, list(plan.tickets))
    for step in plan.tickets:
        work(layout, step)
    if name in released()["examples"]:
        assert_as_released(name, layout.root)
    run = json.loads((layout.root / "run.json").read_text("utf-8"))
    assert FINDINGS[name] in " ".join(run["findings"])
    assert not [text for text in run["warnings"] if "no outcomes" in text or "converged" in text]
    assert (layout.root / "report.html").exists()


@pytest.mark.thorough
def test_sobol_analysis_of_a_model_with_delays(workflow):
    """R0 goes as k²/gamma, so k and gamma have indices and the delay in people has none."""
    workflow.write("""
        model: parham_michael
        days: 60
        parameters: {hold_M: 1}
        sensitivity: {samples: 256, bounds: {k: [1, 3], gamma: [0.005, 0.02], tau_H: [5, 15]}}
    """).run("sobol.parquet")
    total = workflow.table("sobol").set_index(["outcome", "parameter"])["ST"]
    assert total["r0_normalised", "tau_H"] == 0 < total["cases", "tau_H"]
    assert total["r0_normalised", "k"] > total["r0_normalised", "gamma"] > 0.2


def test_every_model_has_an_example_and_every_example_is_tested():
    listed = yaml.safe_load((ROOT / "config/examples.yaml").read_bytes())["studies"]
    assert [Path(path).stem for path in listed] == list(FINDINGS)
    models = {
        yaml.safe_load(path.read_bytes())["model"] for path in ROOT.glob("config/studies/*.yaml")
    }
    assert models >= set(built_in())
