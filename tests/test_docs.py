"""The manual's examples work, and it stays in step with the code."""

import re
import runpy
import tomllib

import pytest

from vectorsweep._bundled import ROOT
from vectorsweep._pipeline.plan import Plan
from vectorsweep._pipeline.study import Study
from vectorsweep._study.forms import json_schema

PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md"), ROOT / "data/README.md"]


def read(path):
    return (ROOT / path).read_text("utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", read(page), re.S)


@pytest.mark.parametrize(
    "block",
    [
        b
        for page in ("study-file", "bifurcation", "sensitivity", "control", "stochastic")
        for b in blocks(f"docs/{page}.md", "yaml")
    ],
)
def test_each_section_in_the_reference_is_valid(tmp_path, block):
    (path := tmp_path / "study.yaml").write_text(f"model: malaria_sir_sei\n{block}", "utf-8")
    assert block.split(":")[0] in Plan.of(path).planning.study.model_fields_set


def test_the_python_page_runs():
    names = {}
    exec(*blocks("docs/python.md", "python"), names)
    assert [len(names[name]) for name in ("run", "grid", "rows")] == [731, 6, 2]
    assert names["results"].tables["scenarios"]["cases_averted"].max() > 0


def test_generated_files_are_current():
    for path, text in runpy.run_path(str(ROOT / "docs/generate.py"))["generated"]().items():
        assert read(path) == text, "run python docs/generate.py"


def test_every_study_key_is_in_the_manual():
    manual, schema = " ".join(map(read, PAGES)), json_schema(Study)
    for section in (schema, *schema["$defs"].values()):
        for key in section.get("anyOf", [section])[0].get("properties", ()):
            assert re.search(rf"`{key}[`:]|\b{key}:", manual) or key == "values", key


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#:]+)[)#]", read(page)):
            assert (page.parent / target).exists(), (page, target)


def test_ci_runs_the_readmes_test_command_and_the_tutorial_its_run_command():
    run, test = blocks("README.md", "sh")[:2]
    assert test in read(".ci/run")
    assert run in read("docs/tutorial.md")


def test_the_citation_has_the_packages_version():
    version = tomllib.loads(read("pyproject.toml"))["project"]["version"]
    assert f"\nversion: {version}\n" in read("CITATION.cff")
