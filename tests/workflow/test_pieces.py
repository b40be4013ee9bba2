"""Large tables are gathered in pieces, and are still one Parquet file."""

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from vectorsweep._pipeline.splicing import splice


def test_spliced_files_read_as_their_concatenation(tmp_path):
    rng, tables = np.random.default_rng(1), []
    for n, rows in enumerate([500, 1, 0, 3000]):
        columns = {
            f"x{k}": pa.array(rng.normal(size=rows), mask=rng.random(rows) < 0.2) for k in range(20)
        }
        columns["word"] = pa.array(rng.choice(["é", "b", f"c{n}"], rows), pa.string())
        tables.append(pa.table(columns | {"flag": rng.random(rows) < 0.5}, metadata={"a": "b"}))
        pq.write_table(tables[-1], tmp_path / str(n), row_group_size=200)
    splice([tmp_path / str(n) for n in range(4)], whole := tmp_path / "whole")
    assert pq.read_table(whole).equals(pa.concat_tables(tables), check_metadata=True)
    chosen = pq.read_table(whole, filters=[("word", "=", "c3")])
    assert len(chosen) == tables[3]["word"].to_pylist().count("c3")


def test_a_sweep_of_over_a_million_points_is_gathered_by_several_jobs(workflow):
    workflow.write("""
        model: mosquito_linear
        days: 1
        sweep: {phi_m: {from: 0.1, to: 0.2, count: 1100000}}
    """).run("sweep.parquet")
    assert len(list(workflow.results.glob("logs/sweep_piece-*-of-2.log"))) == 2
    table = workflow.table("sweep")
    assert np.allclose(table["phi_m"], np.linspace(0.1, 0.2, 1100000), rtol=1e-12)
    assert (np.diff(table["r0_frozen"]) > 0).all()
    assert not list(workflow.results.glob(".work/pieces/*.part"))
