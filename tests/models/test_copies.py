"""A copy of a built-in model's file works as a user's own model."""

import ast
import importlib.util
import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest

import vectorsweep as vs

LIBRARY = Path(importlib.util.find_spec("vectorsweep._models.library").origin).parent
FILES = sorted(path for path in LIBRARY.glob("*.py") if path.stem != "__init__")
each_model = pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)


@each_model
def test_it_uses_only_public_names(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom) and node.module == "vectorsweep":
            assert {name.name for name in node.names} <= set(vs.__all__)
        elif isinstance(node, ast.ImportFrom):
            assert node.module in sys.stdlib_module_names and not node.level
        elif isinstance(node, ast.Import):
            assert {name.name for name in node.names} <= sys.stdlib_module_names
        elif isinstance(node, ast.Attribute):
            assert not node.attr.startswith("_")


@each_model
def test_a_copy_gives_the_same_numbers(path, tmp_path):
    copy = shutil.copy(path, tmp_path / "mine.py")
    pd.testing.assert_frame_equal(vs.parameters(copy), vs.parameters(path.stem))
    runs = [vs.simulate(model, days=60) for model in (copy, path.stem)]
    pd.testing.assert_frame_equal(*runs, check_exact=True)
