"""A run from each start."""

from vectorsweep._analysis.daily import daily
from vectorsweep._contract.job import Job
from vectorsweep._stages.phase_portrait import Portrait


def run(job: Job[Portrait]) -> Portrait:
    asked = job.settings.asked
    starts = {
        ", ".join(f"{key} = {value:g}" for key, value in start.items())
        or "the study's start": start
        for start in asked.starts
    }
    job.write("curves/phase", daily(job.experiment.changed(asked.parameters), starts, job.start))
    return job.settings
