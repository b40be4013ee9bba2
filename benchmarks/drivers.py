"""What a yearly driver costs, on one core: python benchmarks/drivers.py"""

import tempfile
import time
from pathlib import Path

import numpy as np

import vectorsweep as vs


def seconds(model: str, **study: object) -> float:
    began = time.process_time()
    vs.sweep(model, {"k": np.linspace(1, 5, 20000)}, **study)
    return time.process_time() - began


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        table = Path(scratch, "cleared.csv")
        table.write_text("year,cleared\n" + "".join(f"{2004 + n},{n % 3}\n" for n in range(5)))
        driven = {
            "drivers": {"cleared": {"path": table, "scales": "k"}},
            "parameters": {"cleared_effect": 0.05},
        }
        for model in ("malaria_sir_sei", "malaria_vivax"):
            rounds = [seconds(model, **driven) / seconds(model) for _ in range(8)]
            print(f"{model}: {np.median(rounds[1:]):.2f} times as long as with none")
