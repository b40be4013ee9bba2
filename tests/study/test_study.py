"""Study files: every ordinary spelling is read alike, and every fault is named before any job."""

import json

import jsonschema
import numpy as np
import pytest
import yaml
from inputs.samples import csv, record, write

from vectorsweep import InputError
from vectorsweep._bundled import ROOT
from vectorsweep._pipeline.plan import Plan
from vectorsweep._study.axes import Axis

HEAD = "model: malaria_sir_sei\n"
CLEAN = HEAD + "title: São Gabriel\nparameters: {gamma: 0.001}\nsweep:\n  k: [1, 2]\n  A: [5, 9]\n"


def plan(folder, content):
    return Plan.of(folder / write(folder, content, "study.yaml"))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("windows-1252"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("0.001", "1e-3"),
        CLEAN.replace("0.001", "1/1000"),
        "---\n# A comment\n" + CLEAN.replace("  k: [1, 2]\n", "") + "  k:\n  - 1.0\n  - '2'\n",
    ],
)
def test_other_spellings_mean_the_same(tmp_path, content):
    assert plan(tmp_path, content).tickets == plan(tmp_path, CLEAN).tickets


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("swep: {k: [1]}", r"line 2: swep: unknown key\. Did you mean 'sweep'"),
        ("sweep:\n  gama: [1]", r"line 3: sweep\.gama: .* Did you mean 'gamma'"),
        ("parameters: {b1: 1.5}", r"parameters\.b1: 1\.5 is out of range\. Allowed: 0 to 1"),
        ("parameters:\n  gamma: 0,5", "Use a decimal point"),
        ("parameters: {k: .nan}", "is not a number"),
        ("parameters: {k: 1/0}", "not a finite number"),
        ("parameters: {k: 2005-01-01}", "cannot be a date"),
        ("sweep: {k: []}", "the grid is empty"),
        ("sweep:", "the grid is empty"),
        ("sweep: {k: {from: 0, to: 1, step: 0.3}}", "does not lead"),
        ("days: 10\ndays: 20", "line 3: days: given twice, first on line 2"),
        ("sweep:\n\tk: [1]", "line 3: .* Indent with spaces"),
        ("start: 01/02/2004", "year-month-day"),
        ("freeze_day: 2000", "is after the last day"),
        ("sensitivity: {samples: many, bounds: {k: [0, 1]}}", "or auto"),
        ("sensitivity: {bounds: {k: {distribution: normal, mean: 2, sd: 1}}}", "Add `from: 0`"),
        ("sensitivity: {bounds: {k: {distribution: gamma, mean: 2}}}", "`shape`, `scale`"),
        (
            "sensitivity: {bounds: {k: {distribution: gamma, mean: 2, sd: 1, from: 90}}}",
            "almost none",
        ),
        ("sensitivity: {bounds: {k: [0, 1], A: [5, 9]}, groups: {g: [a]}}", "not a sampled"),
        ("sensitivity: {outcomes: [case], bounds: {k: [0, 1]}}", "Did you mean 'cases'"),
        ("sensitivity: {bounds: {k: [2, 1]}}", "lower bound comes first"),
        ("baseline: none", "is not a scenario"),
        ("points: absent.csv", "there is no file"),
        (
            "sweep:\n  k: {from: 0, to: 1, count: 1e6}\n  A: {from: 5, to: 9, count: 1e6}",
            "has 1,000,000,000,000 points .* the limit is 100,000,000",
        ),
    ],
)
def test_a_fault_is_named_with_its_place_and_remedy(tmp_path, text, message):
    with pytest.raises(InputError, match=message) as caught:
        plan(tmp_path, HEAD + text)
    assert "study.yaml" in str(caught.value)


@pytest.mark.parametrize(
    "title", ["Малярия".encode("cp1251"), "疟疾研究".encode("gbk"), "São".encode() + b" Jos\xe9"]
)
def test_an_encoding_that_cannot_be_told_is_not_guessed(tmp_path, title):
    with pytest.raises(InputError, match=r"line 2: .* Save the file as UTF-8"):
        plan(tmp_path, HEAD.encode() + b"title: " + title)


def test_an_unknown_model_and_weather_that_ends_too_soon(tmp_path):
    with pytest.raises(InputError, match="Did you mean 'malaria_vivax'"):
        plan(tmp_path, "model: malaria_vivx")
    write(tmp_path, csv(record()), "weather.csv")
    with pytest.raises(InputError, match=r"weather\.csv.*2004-03-09"):
        plan(tmp_path, HEAD + "climate: weather.csv")


def test_an_analysis_that_does_not_apply_is_told_why(tmp_path):
    text = (ROOT / "config/studies/my_model.py").read_text("utf-8")
    (tmp_path / "drift.py").write_text(text.replace("gamma * I", "model.t * I"), "utf-8")
    (remark,) = plan(tmp_path, "model: ./drift.py\nsweep: {k: [1]}").settings["manifest"].remarks
    assert "no seasonal threshold" in remark
    assert "no period is stated" in remark


def test_a_value_has_the_same_bits_in_every_range_that_holds_it():
    rng = np.random.default_rng(0)
    for first, width, gaps, factor in rng.integers(1, 40, (200, 4)).tolist():
        ends = {"from": f"{first}/10", "to": f"{first + width}/10"}
        coarse, fine = (Axis.model_validate(ends | {"count": gaps * n + 1}) for n in (1, factor))
        places = np.arange(gaps + 1)
        assert (coarse.at(places) == fine.at(places * factor)).all()


def test_the_published_schema_accepts_every_example_and_rejects_a_typo():
    published = (ROOT / "config/study.schema.json").read_text("utf-8")
    validator = jsonschema.Draft202012Validator(json.loads(published))
    for path in [*ROOT.glob("config/studies/*.yaml"), ROOT / "workflow/template/study.yaml"]:
        validator.validate(json.loads(json.dumps(yaml.safe_load(path.read_bytes()), default=str)))
    assert not validator.is_valid({"model": "sir", "swep": {}})
