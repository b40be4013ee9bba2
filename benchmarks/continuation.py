"""Diagrams beside AUTO-07p, on one core: python benchmarks/continuation.py

It needs Debian's auto-07p and gfortran. AUTO is given what it cannot do without: the equations with
their totals taken out, a start on the endemic branch, step sizes, and the Hopf point to leave from.
"""

import os
import re
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "stages" / "bifurcation"))

from test_continuation import measles, staged, vaccination, wolbachia

import vectorsweep as vs

PROGRAM = """
subroutine func(ndim, u, icp, par, ijac, f, dfdu, dfdp)
  integer :: ndim, icp(*), ijac
  double precision :: u(ndim), par(*), f(ndim), dfdu(ndim, *), dfdp(ndim, *)
  {rates}
end
subroutine stpnt(ndim, u, par, t)
  integer :: ndim
  double precision :: u(ndim), par(*), t
  {start}
end
""" + "".join(f"subroutine {name}\nend\n" for name in ("bcnd", "icnd", "fopt", "pvls"))
STEPS = "NTST=40, NCOL=4, IAD=3, ILP=1, ISP=2, NMX=2000, NPR=2000, NPAR=14, JAC=0, MXBF=0\n"
STEPS += "EPSL=1e-9, EPSU=1e-9, EPSS=1e-8, DSMIN=1e-8, IID=0\n"
VACCINATION = {
    "rates": """f(1) = par(1) * u(1) * (1 - u(1) - 0.9d0 * u(2)) - 0.1001d0 * u(1)
  f(2) = 0.02d0 * (1 - u(1) - u(2)) - 0.1d0 * par(1) * u(1) * u(2) - 0.0011d0 * u(2)""",
    "start": "par(1) = 1\n  u = (/ 0.8801244d0, 0.0219729d0 /)",
}
STAGED = {
    "rates": """f(1) = par(1) * u(1) * (1 - sum(u)) - 0.2d0 * u(1)
  f(2) = 0.2d0 * u(1) - 0.02d0 * u(2)
  f(3:6) = 0.02d0 * (u(2:5) - u(3:6))""",
    "start": "par(1) = 0.5d0\n  u = 6d0 / 51\n  u(1) = 0.6d0 / 51",
}


def auto(source: dict[str, str], *runs: str) -> tuple[float, float, list[str]]:
    """The seconds to compile and to run, and the special points."""
    with tempfile.TemporaryDirectory() as name:
        folder, began = Path(name), time.perf_counter()
        (folder / "model.f90").write_text(PROGRAM.format(**source))
        objects = sorted(Path("/usr/lib/auto-07p/lib").glob("*.o"))
        subprocess.run(
            ["gfortran", "-O2", "-fopenmp", "model.f90", *objects, "-o", "model"],
            cwd=folder,
            check=True,
        )
        compiled, points = time.perf_counter(), []
        for constants in runs:
            (folder / "fort.2").write_text(STEPS + constants)
            subprocess.run(["./model"], cwd=folder, check=True, capture_output=True)
            (folder / "fort.8").replace(folder / "fort.3")
            for row in map(str.split, (folder / "fort.7").read_text().splitlines()):
                if row[0] != "0" and (
                    kind := {2: "fold", 3: "hopf", -4: "mark"}.get(
                        int(re.sub(r"\d(\d)", r"\1", row[2]))
                    )
                ):
                    period = f", period {float(row[-1]):.6f}" * (
                        kind == "mark" and "IPS=2" in constants
                    )
                    points.append(f"{kind} {float(row[4]):.9f}{period}")
        return compiled - began, time.perf_counter() - compiled, points


def ours(
    model: vs.Model | str, name: str, span: tuple[float, float]
) -> tuple[float, float, list[str]]:
    """The seconds from no compiled code and with it, and the special points."""
    times = []
    for _ in range(2):
        began = time.perf_counter()
        branches, special = vs.bifurcation(model, name, span)
        times.append(time.perf_counter() - began)
    points = [f"{kind} {value:.9f}" for kind, value in special.iloc[:, 1:3].to_numpy()]
    cycle = branches[(branches["kind"] == "orbit") & (branches.iloc[:, 2] == 0.29)]
    return times[0], times[1], points + [f"period {x:.6f} at 0.29" for x in cycle["period"]]


def main() -> None:
    warnings.simplefilter("ignore")
    down = "IPS=1, IRS=0, ICP=[1], DS=-0.005, DSMAX=0.02, UZSTOP={1: [0.1, 1.01]}, "
    cycles = "NDIM=6, IPS=2, IRS='HB1', ICP=[1, 11], DS=0.001, DSMAX=0.01, "
    cycles += "UZR={1: 0.29}, THL={11: 0}, UZSTOP={1: 0.2551}"
    rows = {
        "vaccination": ours(vaccination(), "beta", (0.1, 1)),
        "vaccination, AUTO": auto(VACCINATION, down + "NDIM=2"),
        "staged immunity": ours(staged(), "beta", (0.1, 0.5)),
        "staged immunity, AUTO": auto(STAGED, down + "NDIM=6", cycles),
        "Wolbachia": ours(wolbachia(), "type", (0, 0.08)),
        "measles": ours(measles(), "swing", (0, 0.3)),
        "Manaus": ours("malaria_sir_sei", "k", (0, 10)),
    }
    print("| Diagram | Ours cold; AUTO compiling | Ours warm; AUTO running | Points |")
    print("|---" * 4 + "|")
    for name, (first, second, points) in rows.items():
        print(f"| {name} | {first:.2f} s | {second:.2f} s | {'; '.join(points)} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as cache:
        os.environ["VECTORSWEEP_CACHE"] = cache
        main()
