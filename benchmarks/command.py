"""The whole command on two cores, beside an earlier commit: python benchmarks/command.py [CASE]

Both run the same study files in this environment, from no results and no compiled code.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import yaml

from vectorsweep import parameters

ROOT, RELEASE = Path(__file__).resolve().parents[1], "987518b"
AXES = {"A": (5, 20), "T_prime": (24, 26.4), "R_L": (312, 600), "gamma": ("1/365", "1/60")}
VIVAX = """k T1 R1 D1 R_L gamma b1 b2 DD T_min m refuge tau_W tau_H f gamma_L cure waning reporting
infected0"""


def grid(values: int, *counts: int) -> dict:
    """So many values of k for each combination of the other four."""
    sweep = {"k": {"from": 0, "to": 10, "count": values}}
    for (name, (low, high)), count in zip(AXES.items(), counts, strict=True):
        sweep[name] = {"from": low, "to": high, "count": count}
    return {"model": "malaria_sir_sei", "sweep": sweep}


def sensitivity() -> dict:
    """Twenty parameters, each within a tenth of its default, by all three methods."""
    defaults = parameters("malaria_vivax")["default"]
    bounds = {name: [0.9 * defaults[name], 1.1 * defaults[name]] for name in VIVAX.split()}
    section = {"methods": ["sobol", "prcc", "morris"], "samples": 8192, "bounds": bounds}
    return {"model": "malaria_vivax", "sensitivity": section}


def made_up_weather(path: Path) -> Path:
    rng, days = np.random.default_rng(1), np.arange(1900)
    season = np.cos(2 * np.pi * days / 365.25)
    heat = 27 - 0.8 * season + rng.normal(0, 1, len(days))
    rain = rng.gamma(0.4, (6.5 + 4 * season) / 0.4)
    rows = (
        f"{date(2003, 12, 1) + timedelta(int(n))},{t:.1f},{r:.1f}\n"
        for n, t, r in zip(days, heat, rain, strict=True)
    )
    path.write_text("date,temperature,rain\n" + "".join(rows))
    return path


def timed(code: Path, studies: list[Path], folder: Path) -> float:
    command = [sys.executable, "-m", "snakemake", "--cores", "2", "--directory", str(folder)]
    command += ["--config", f"studies={json.dumps(list(map(str, studies)))}"]
    own = {"VECTORSWEEP_CACHE": str(folder / "cache"), "PYTHONPATH": str(code / "src")}
    began = time.perf_counter()
    subprocess.run(command, cwd=code, env=os.environ | own, check=True, capture_output=True)
    return time.perf_counter() - began


def describe(folder: Path) -> None:
    jobs: dict[str, list[tuple[float, ...]]] = {}
    for log in folder.glob("results/*/logs/*.log"):
        used = re.search(r"Used (\S+) s of processor and (\d+) MiB", log.read_text())
        assert used, log
        kind = re.sub(r"-\d.*", " shards", log.stem).partition("_")[0]
        jobs.setdefault(kind, []).append(tuple(map(float, used.groups())))
    disk = sum(path.stat().st_size for path in folder.glob("results/**/*") if path.is_file())
    spent = {kind: sum(cpu for cpu, _ in rows) for kind, rows in jobs.items()}
    memory = max(size for rows in jobs.values() for _, size in rows)
    print(f"  largest job {memory:.0f} MiB; {disk / 1e6:,.0f} MB on disk; processor seconds:")
    print("  " + ", ".join(f"{kind} {x:.1f}" for kind, x in sorted(spent.items()) if x >= 0.5))


def edits(studies: list[Path], folder: Path) -> None:
    """Small changes to a finished study."""
    study = yaml.safe_load(original := studies[0].read_text("utf-8"))
    print(f"  nothing to do: {timed(ROOT, studies, folder):.1f} s")
    more = {"scenarios": study["scenarios"] | {"one more": {"k": 3}}}
    for label, change in (("a new title", {"title": "Another"}), ("one more scenario", more)):
        study |= change
        studies[0].write_text(yaml.safe_dump(study, sort_keys=False), "utf-8")
        print(f"  {label}: {timed(ROOT, studies, folder):.1f} s")
    studies[0].write_text(original, "utf-8")


def main(names: list[str], weather: Path | None, alone: bool) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        earlier = Path(scratch, "release")
        subprocess.run(["git", "clone", "-q", "--shared", ROOT, earlier], check=True)
        subprocess.run(["git", "-C", earlier, "checkout", "-q", RELEASE], check=True)
        for code in (earlier, ROOT):
            subprocess.run([sys.executable, "-m", "compileall", "-q", code / "src"], check=True)
        shipped = earlier / "config/studies"
        path = weather.resolve() if weather else made_up_weather(Path(scratch, "weather.csv"))
        cases = {
            "default": [shipped / "manaus.yaml", shipped / "manaus_normals.yaml"],
            "manaus": [shipped / "manaus.yaml"],
            "million": grid(100, 10, 10, 10, 10),
            "daily": grid(20, 10, 10, 10, 10) | {"climate": {"source": "file", "path": str(path)}},
            "ten-million": grid(100, 25, 20, 20, 10),
            "sensitivity": sensitivity(),
        }
        for name in names or list(cases)[:4]:
            if isinstance(studies := cases[name], dict):
                (file := Path(scratch, f"{name}.yaml")).write_text(json.dumps(studies))
                studies = [file]
            folder, before = Path(scratch, "work"), None
            if not alone and name != "sensitivity":  # that commit has only Sobol's method
                before = timed(earlier, studies, folder)
                shutil.rmtree(folder)
            now = timed(ROOT, studies, folder)
            beside = (
                f"; {RELEASE} {before:.1f} s; {before / now:.2f} times as fast" if before else ""
            )
            print(f"{name}: {now:.1f} s{beside}", flush=True)
            describe(folder)
            if name == "manaus":
                edits(studies, folder)
            shutil.rmtree(folder)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="CASE", help="also ten-million, sensitivity")
    parser.add_argument("--weather", type=Path, help="daily, 2004 to 2008; by default made up")
    parser.add_argument("--alone", action="store_true", help="time only the present code")
    main(**vars(parser.parse_args()))
