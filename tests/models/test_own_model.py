import pytest
from by_hand import biology, values
from pytest import approx

import vectorsweep
from vectorsweep import InputError, Model, load_model
from vectorsweep._bundled import ROOT
from vectorsweep._models.loading import view

EXAMPLE = ROOT / "config/studies/my_model.py"


def test_the_documented_model_is_short_and_has_macdonalds_threshold():
    text = EXAMPLE.read_text("utf-8")
    assert len(text.splitlines()) < 40
    assert text in (ROOT / "docs/own-model.md").read_text("utf-8")
    a = biology(values("parham_michael"), 26.4)[0]
    found = vectorsweep.threshold(EXAMPLE, parameters={"T2": 0}).iloc[0]
    assert found.tolist() == approx([(1 / 60 / 9 / 10) ** 0.5 / (a * 0.1)] * 2, rel=1e-5)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("flow(I, S,", 'flow(I, "Sus",', r"line 24: 'Sus' is not a compartment"),
        ("gamma * I", "gama * I", r"line 24: 'gama' is not declared\. Did you mean 'gamma'"),
        ("maximum(0", "max(0", r"line 16: .* Use where, maximum or minimum"),
        ("gamma * I", "__import__('math').exp(gamma) * I", "Use exp, log"),
        ("gamma * I", "__import__('numpy').exp(gamma) * I", "from vectorsweep"),
        ("gamma * I)", "gamma * I", r"line 24: '\(' was never closed"),
        ('p("m", 10', 'p("k", 10', "line 9: the name 'k' is declared twice"),
        ('p("b", 0.1', 'p("b", 1.1', "line 10: the default of b, 1.1, is outside"),
        ('people", infected=True', 'people"', "line 23: new infections must enter"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, old, new, message):
    (path := tmp_path / "mine.py").write_text(EXAMPLE.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(InputError, match=message) as caught:
        load_model(path)
    assert str(path) in str(caught.value)


def test_editing_a_module_that_the_model_imports_changes_its_identity(tmp_path):
    text = EXAMPLE.read_text("utf-8").replace("/ 36.5", "/ __import__('shared_values').D")
    (path := tmp_path / "mine.py").write_text(text, "utf-8")
    seen = set()
    for value in (36.5, 40.5, 36.5):
        (tmp_path / "shared_values.py").write_text(f"D = {value}")
        seen.add(view(path).checksum)
    assert len(seen) == 2


def test_a_model_without_infection_is_simulated_and_told_why_it_has_no_threshold():
    model = Model("decay")
    x = model.compartment("x", 100)
    model.flow(x, None, model.parameter("k", 0.01) * x)
    assert vectorsweep.sweep(model, {"k": [0.01]}, days=100)["final_x"][0] == approx(36.787944)
    with pytest.raises(InputError, match="marks no flow of new infections"):
        vectorsweep.threshold(model)
