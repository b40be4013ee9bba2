"""The source keeps the shape that docs/architecture.md describes."""

import ast
import re
import subprocess
import sys
from importlib import import_module

import pytest

from vectorsweep import Model
from vectorsweep._bundled import PACKAGE, ROOT
from vectorsweep._code import _read, covered
from vectorsweep._pipeline.study import Study
from vectorsweep._stages import STAGES
from vectorsweep._study.study import Basis

ORDER = """_errors _bundled _files _launch _code _study _inputs _models _engine _analysis
_figures _contract _report _stages _pipeline _arguments _notebook _results _cli""".split()  # noqa: SIM905
STAGE = re.compile(r"vectorsweep\._stages\.(\w+)(\..*)?")


def nodes(*layers):
    for layer in layers:
        for path in [*PACKAGE.glob(f"{layer}.py"), *PACKAGE.glob(f"{layer}/**/*.py")]:
            yield from ((path, node) for node in ast.walk(ast.parse(path.read_bytes())))


def imports(*layers):
    for path, node in nodes(*layers):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("vectorsweep."):
            yield from ((path, f"{node.module}.{alias.name}") for alias in node.names)


def test_imports_point_only_backwards():
    assert {path.stem for path in PACKAGE.glob("_[!_]*")} <= {*ORDER, "_shipped"}
    for rank, layer in enumerate(ORDER):
        for path, name in imports(layer):
            assert ORDER.index(name.split(".")[1]) <= rank, (path, name)


def test_the_pipeline_and_the_report_name_no_stage():
    own_keys = set(Study.model_fields) - set(Basis.model_fields)
    steps = {step.name for stage in STAGES.values() for step in stage.steps}
    # The pipeline counts points and lists its inputs in its own right.
    names = ({*STAGES} | steps | own_keys) - {"points", "inputs"}
    for path, name in imports("_pipeline", "_report", "_contract"):
        assert not (found := STAGE.fullmatch(name)) or found[1] not in STAGES, (path, name)
    for path, node in nodes("_pipeline", "_report", "_contract"):
        word = getattr(node, "attr", None) or getattr(node, "value", None)
        assert not isinstance(word, str) or word not in names, (path, word)
    assert not names & set(re.findall(r"\w+", (PACKAGE / "_report/page.html").read_text("utf-8")))


@pytest.mark.parametrize("name", STAGES)
def test_a_stage_has_its_rules_and_uses_others_only_through_their_declarations(name):
    rules, stage = (ROOT / f"workflow/rules/{name}.smk").read_text("utf-8"), STAGES[name]
    assert all(f"rule {step.name}:" in rules for step in stage.steps)
    for path, imported in imports(f"_stages/{name}"):
        if (found := STAGE.fullmatch(imported)) and found[1] != name:
            assert not (
                path.parents[1] / found[1] / f"{(found[2] or '.').split('.')[1]}.py"
            ).exists()
    batches = [step.batch.compute for step in stage.steps if step.batch]
    for lazy in filter(
        None, [stage.wording, stage.figures, *batches, *(s.job for s in stage.steps)]
    ):
        assert callable(getattr(import_module(lazy.module), lazy.name.split(".")[1]))


def test_only_the_models_package_sees_inside_a_model():
    private = {name for name in vars(Model("any")) if name.startswith("_")}
    for path, node in nodes(*(layer for layer in ORDER if layer != "_models")):
        if isinstance(node, ast.Attribute) and node.attr in private:
            assert ast.unparse(node.value) == "self", (path, node.lineno)


def test_the_key_of_cached_runs_covers_their_code_and_no_other():
    code = {
        name.partition(".")[2] for name in covered(STAGES["sweep"].steps[-1].batch.compute.module)
    }
    assert {"_engine.solve", "_engine.block", "_analysis.endemic", "_models.system"} <= code
    assert not [
        name for name in code if re.search("_figures|_report|_pipeline|library|wording", name)
    ]


def test_snakemakes_lint_and_snakefmt_say_only_what_is_explained(tmp_path):
    def run(*arguments):
        return subprocess.run(
            [sys.executable, "-m", *arguments], cwd=ROOT, capture_output=True, text=True
        )

    lint = run("snakemake", "--lint", "--directory", tmp_path)
    remarks = set(re.findall(r"^ +\* (.*)", lint.stdout + lint.stderr, re.M))
    assert remarks == {"Specify a conda environment or container for each rule.:"}
    formatted = run("snakefmt", "--check", "Snakefile", "workflow")
    assert formatted.returncode == 0, formatted.stderr


def test_a_modules_checksum_follows_its_meaning_and_not_its_layout():
    def checksum(source):
        return _read(PACKAGE / "x.py", source.encode()).syntax

    assert checksum("def f(a):\n  return g(a,1)") == checksum(
        'def f(a):\n    """Words."""\n    return g(  # more\n a, 1,\n)\n'
    )
    sources = "f(a,b) f(b,a) f(a)(b) f([a,b]) f([a],b) f(a=b) f('a',b) 1 1.0 True a+b a-b x=a x+=a"
    assert len(set(map(checksum, sources.split()))) == len(sources.split())
