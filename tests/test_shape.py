"""The source keeps the shape that docs/architecture.md describes."""

import ast
import re
import subprocess
import sys

from vectorsweep._bundled import PACKAGE, ROOT

ORDER = """_errors _bundled _files _study _inputs _models _engine _analysis _figures _report
_pipeline _arguments _notebook _cli""".split()  # noqa: SIM905


def test_imports_point_only_backwards():
    for rank, layer in enumerate(ORDER):
        for path in [*PACKAGE.glob(f"{layer}.py"), *PACKAGE.glob(f"{layer}/**/*.py")]:
            for node in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(node, ast.ImportFrom) and node.module.startswith("vectorsweep."):
                    assert ORDER.index(node.module.split(".")[1]) <= rank, (path, node.module)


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
