"""The least control."""

from vectorsweep._contract.job import Job
from vectorsweep._stages.control import Amount, Least, Settings
from vectorsweep._stages.control.ending import to_end
from vectorsweep._stages.control.least import Box, frontiers, least_control


def run(job: Job[Settings]) -> Least:
    box = Box(job.experiment, job.settings.section)
    ending = to_end(box, least := least_control(box))
    job.write("control", least := least | ending.columns)
    job.write("control_frontier", frontiers(box))
    ranges = {n: [a, a + b] for n, a, b in zip(box.names, box.base, box.reach, strict=True)}
    return Least(
        amounts=Amount.rows(least),
        criterion=box.criterion,
        ranges=ranges,
        bistable=ending.bistable,
        warnings=ending.doubts,
    )
