"""From a study file to the stages it needs, and the settings that each of them depends on."""

import hashlib
import json
import math
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from vectorsweep._analysis import floquet, thresholds
from vectorsweep._analysis.frozen import frozen
from vectorsweep._files import checksum, code_checksum
from vectorsweep._inputs.services import wanted
from vectorsweep._models.model import Model
from vectorsweep._models.system import identity
from vectorsweep._pipeline import setting
from vectorsweep._pipeline.checks import checked_model
from vectorsweep._pipeline.layout import Layout
from vectorsweep._study.document import Document, read_document
from vectorsweep._study.sources import Sources
from vectorsweep._study.study import Study, files_in, parse

MAX_POINTS = 100_000_000
_EXPERIMENT = ("model", "start", "days", "freeze_day", "tolerance", "parameters")
_SCIENCE = ("_files.py", "_study", "_models", "_engine", "_analysis", "_pipeline")
_SHOWN_VALUES = 11
Settings = dict[str, Any]


def digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


@dataclass
class Plan:
    path: Path
    study: Study
    model: Model
    document: Document
    checksums: dict[Path, str]
    table: dict[str, Any]
    """What `check_files` found, and the `digest` of what it looked at."""

    @classmethod
    def of(cls, path: Path, layout: Layout | None = None, max_points: int = MAX_POINTS) -> "Plan":
        """Check everything. Files are not read again if the last run found them sound."""
        document = read_document(path)
        study = parse(document, path.absolute().parent)
        model = checked_model(study, document)
        plan = cls(path, study, model, document, {f: checksum(f) for f in files_in(study)}, {})
        plan._refuse_beyond(max_points)
        looked_at = (*Sources.model_fields, "points", "calibration", "incidence_curve")
        seen = digest(plan._settings(looked_at, code=("_inputs", *_SCIENCE)))
        with suppress(OSError, ValueError, KeyError):
            plan.table = json.loads(layout.settings("plan").read_bytes())["table"] if layout else {}
        if plan.table.get("digest") != seen:
            from vectorsweep._pipeline.file_checks import check_files  # imports pandas

            plan.table = check_files(study, model, document) | {"digest": seen}
        plan._refuse_beyond(max_points)
        if study.sensitivity and not plan.sobol_bounds:
            raise document.error(("sensitivity",), "needs `bounds`: nothing in the sweep varies.")
        return plan

    def _refuse_beyond(self, limit: int) -> None:
        if self.points > limit:
            axes = (self.study.sweep or {}).values()
            sizes = f" ({' × '.join(f'{axis.size:,}' for axis in axes)})" if len(axes) > 1 else ""
            raise self.document.error(
                ("sweep" if self.study.sweep else "points",),
                f"has {self.points:,} points{sizes}, and the limit is {limit:,}. Use fewer values, "
                "or raise the limit with `--config max_points=...`.",
            )

    @property
    def points(self) -> int:
        sweep = self.study.sweep
        return (
            math.prod(axis.size for axis in sweep.values()) if sweep else self.table.get("rows", 0)
        )

    @property
    def swept(self) -> dict[str, list[float]]:
        """A few sorted values, the extremes among them, of each parameter that the sweep varies."""
        values = {name: np.linspace(a, b, 5) for name, (a, b) in self.table["ranges"].items()}
        for name, axis in (self.study.sweep or {}).items():
            places = np.linspace(0, axis.size - 1, _SHOWN_VALUES).round().astype(np.int64)
            values[name] = np.sort(axis.values)[places] if axis.values else axis.at(places)
        for name in values:
            values[name] = np.unique(
                values[name].round() if self.model._parameters[name].whole else values[name]
            )
        varying = {name: x.tolist() for name, x in values.items() if len(x) > 1}
        return setting.in_model_order(self.model, varying)

    @property
    def sobol_bounds(self) -> dict[str, list[float]]:
        assert self.study.sensitivity
        smooth = {n: x for n, x in self.swept.items() if not self.model._parameters[n].whole}
        bounds = self.study.sensitivity.bounds or {n: [x[0], x[-1]] for n, x in smooth.items()}
        return setting.in_model_order(self.model, bounds)

    @property
    def bifurcation(self) -> str | None:
        """The parameter that thresholds are found in, if any are."""
        if frozen(self.model).obstacle():
            return None
        return setting.bifurcation_parameter(self.study, self.model)

    @property
    def batches(self) -> dict[str, int]:
        """The work that fans out in shards, and at most how many points each kind has."""
        study, sizes = self.study, {"sweep": self.points} if self.points else {}
        if self.points and self.bifurcation:
            grid = setting.grid(study, self.model, without=self.bifurcation)
            sizes["thresholds"] = grid.size if study.sweep else self.points
        if study.sensitivity:
            sizes["sobol"] = study.sensitivity.samples * (2 * len(self.sobol_bounds) + 2)
        return sizes

    def remarks(self) -> list[str]:
        """Why an analysis that the study implies is not done."""
        if not (self.points or self.study.bifurcation):
            return []
        if obstacle := frozen(self.model).obstacle():
            return [f"There are no equilibria or thresholds, because {obstacle}."]
        if not self.bifurcation:
            return [
                f"There are no thresholds, because {self.model.name} has no parameter "
                f"{self.model._bifurcation}. Name one with `bifurcation:` in the study."
            ]
        obstacle = floquet.obstacle(self.model)
        return [f"There is no seasonal threshold, because {obstacle}."] if obstacle else []

    def _settings(self, keys: tuple[str, ...], code: tuple[str, ...], **more: Any) -> Settings:
        files = files_in([getattr(self.study, key) for key in keys])
        return {
            "study": self.study.only("model", *keys),
            "files": sorted(self.checksums[file] for file in files),
            "code": [identity(self.model), code_checksum(*code), *map(version, ("numpy", "scipy"))],
            **more,
        }

    def stages(self) -> dict[str, Settings]:
        study, name, stages = self.study, self.bifurcation, {}
        fitted = bool(study.calibration and study.calibration.apply)

        def add(stage: str, *keys: str, **more: Any) -> None:
            more.setdefault("fitted", fitted)
            stages[stage] = self._settings((*_EXPERIMENT, *keys), _SCIENCE, **more)

        requests = {request.key: vars(request) for request in wanted(study)}
        sources = (*Sources.model_fields, "parameters")
        stages["inputs"] = self._settings(sources, ("_inputs", *_SCIENCE), requests=requests)
        table = {"columns": list(self.table["ranges"]), "bifurcation": name}
        if study.points:
            stages["points"] = self._settings(("points", "start"), ("_inputs", *_SCIENCE), **table)
        if self.points:
            branches = ["equilibria"] if thresholds.kinds(self.model) else []
            for stage in ("sweep", *branches):
                add(stage, "sweep", "points", columns=table["columns"])
        if "thresholds" in self.batches:
            add("thresholds", "sweep", "points", "bifurcation", **table)
            (stages["thresholds"]["study"].get("sweep") or {}).pop(name, None)
        if study.sensitivity:
            design = {"bounds": self.sobol_bounds, "library": version("salib")}
            stages["sobol_design"] = self._settings(("sensitivity",), _SCIENCE, **design)
            add("sobol", "sensitivity", columns=list(self.sobol_bounds), **design)
        diagrams = name if self.points or study.bifurcation else None
        add("curves", "bifurcation", "phase_portrait", "plots", diagrams=diagrams, swept=self.swept)
        if study.scenarios:
            add("scenarios", "scenarios", "baseline")
        if study.incidence:
            add("incidence", "scenarios")
        if study.control:
            add("control", "control")
        if study.calibration:
            add("calibration", "calibration", fitted=False, reader=code_checksum("_inputs"))
        if fitted:
            add("uncertainty", "scenarios", "baseline", "bifurcation", bifurcation=name)
        if study.incidence_curve:
            stages["incidence_curve"] = self._settings(("incidence_curve",), ("_inputs", *_SCIENCE))

        computed = list(stages)
        stages["figures"] = self._settings(
            ("figures", "baseline"),
            ("_figures", "_pipeline"),
            stages=[
                stage
                for stage in computed
                if stage not in ("points", "sweep", "equilibria", "thresholds")
            ],
            scenarios=list(study.scenarios or {}),
            library=version("matplotlib"),
        )
        stages["manifest"] = self._settings(
            tuple(Study.model_fields),
            (".",),
            stages=computed,
            file=str(self.path.absolute()),
            checksums={str(file): value for file, value in self.checksums.items()},
            remarks=self.remarks(),
        )
        return stages
