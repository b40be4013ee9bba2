"""`vectorsweep check`: the workflow's own validation, and the size of the work."""

import textwrap
from pathlib import Path

from vectorsweep._contract.prose import counted
from vectorsweep._contract.records import Batched, Facts
from vectorsweep._inputs.remote.services import wanted
from vectorsweep._pipeline import sharding
from vectorsweep._pipeline.plan import Plan
from vectorsweep._pipeline.progress import clock
from vectorsweep._pipeline.steps import STEPS, describe


def run(studies: list[Path]) -> None:
    for path in studies:
        plan = Plan.of(path)
        study, model = plan.planning.study, plan.planning.model
        print(f"{path} is valid: {model.name}, {study.days:,} days from {study.start}.")
        sites = plan.planning.sites
        if sites:
            print(f"  {counted(len(sites), 'place')}. The rest is for one place.")
        for name, settings in plan.settings.items():
            if (batch := STEPS[name].batch) and batch.name == name:
                assert isinstance(settings, Batched)
                bound = "at most " * settings.points.distinct
                print(f"  {bound}{settings.points.size:,} {batch.words}")
        for found in plan.planning.surveyed.values():
            for reading in Facts.model_validate(found).readings:
                print(f"  {reading.section}: {Path(reading.file).name}")
                for label, text in reading.lines():
                    print(
                        textwrap.fill(
                            f"{label}: {text}",
                            100,
                            initial_indent=" " * 4,
                            subsequent_indent=" " * 6,
                        )
                    )
        for request in () if sites else wanted(study):
            print(f"  to fetch, unless it is in the cache: {request.name}")
        for remark in describe(plan.planning).remarks:
            print(f"  {remark}")
        seconds = sharding.all_seconds(plan)
        print(f"  About {clock(seconds)} on one recent core, or less if some runs are cached.")
