import pytest

import vectorsweep as vs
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


def load(program):
    return compiler.Kernel(program)._load(quick=True)


def test_compiled_code_is_reused_and_a_damaged_file_is_replaced(program, tmp_path, monkeypatch):
    load(program)
    (path,) = tmp_path.rglob("*.o")
    whole = path.read_bytes()
    path.write_bytes(whole[:-9] + b"overwrite")
    load(program)
    assert path.read_bytes() == whole
    monkeypatch.delattr(compiler, "optimised")
    assert load(program).get_function_address("integrate")


def test_another_processor_gets_its_own_file(program, tmp_path, monkeypatch):
    load(program)
    monkeypatch.setattr(compiler, "processor", lambda: ("generic", ""))
    load(program)
    assert len(list(tmp_path.rglob("*.o"))) == 2


def test_a_cache_that_cannot_be_written_costs_only_time(program, tmp_path):
    (tmp_path / "kernels").write_text("a file in the folder's place")
    assert load(program).get_function_address("integrate")


@pytest.mark.parametrize(
    ("model", "chance"),
    [("malaria_sir_sei", {}), ("parham_michael", {}), ("malaria_vivax", {"runs": 8})],
)
def test_quick_and_optimised_code_give_the_same_bits(tmp_path, monkeypatch, model, chance):
    monkeypatch.setenv("VECTORSWEEP_CACHE", str(tmp_path))
    found, counts = [], []
    for patience in (1e9, 0):
        monkeypatch.setattr(compiler, "_PATIENCE", patience)
        compiler.kernel.cache_clear()
        found.append(vs.simulate(model, {"k": 3}, days=400, **chance))
        counts.append(len(list(tmp_path.rglob("*.o"))))
    assert counts[1] == 2 * counts[0]
    assert found[0].equals(found[1])


def test_one_job_compiles_in_full_while_others_wait_only_so_long(program, tmp_path, monkeypatch):
    load(program)
    first, second = compiler.Kernel(program), compiler.Kernel(program)
    assert not first._elsewhere()
    assert second._elsewhere()
    monkeypatch.setattr(compiler, "_CLAIMED", 0)
    assert not second._elsewhere()
    second._load(quick=False)
    assert not list(tmp_path.rglob("*.begun"))
