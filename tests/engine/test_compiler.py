import pytest

from vectorsweep._analysis.experiment import Experiment
from vectorsweep._engine import compiler
from vectorsweep._engine.solve import prepare
from vectorsweep._models.loading import view
from vectorsweep._models.system import system


@pytest.fixture
def program(tmp_path, monkeypatch):
    monkeypatch.setenv("VECTORSWEEP_CACHE", str(tmp_path))
    model = view("sir")
    return prepare(system(model), Experiment.of(model, {}).values({}), None)


def test_compiled_code_is_reused_and_a_damaged_file_is_replaced(program, tmp_path, monkeypatch):
    code = compiler._object_code(program)
    (path,) = tmp_path.rglob("*.o")
    whole = path.read_bytes()
    path.write_bytes(whole[:-9] + b"overwrite")
    assert compiler._object_code(program) == code
    assert path.read_bytes() == whole
    monkeypatch.delattr(compiler, "optimised")
    assert compiler._object_code(program) == code


def test_another_processor_gets_its_own_file(program, tmp_path, monkeypatch):
    compiler._object_code(program)
    monkeypatch.setattr(compiler, "processor", lambda: ("generic", ""))
    compiler._object_code(program)
    assert len(list(tmp_path.rglob("*.o"))) == 2


def test_a_cache_that_cannot_be_written_costs_only_time(program, tmp_path):
    (tmp_path / "kernels").write_text("a file in the folder's place")
    assert compiler._object_code(program)
