"""One run, and the rates behind it."""

from vectorsweep._analysis import floquet, thresholds
from vectorsweep._analysis.outcomes import assumed_signed, outcomes, status_words
from vectorsweep._contract.driving import held_and_repeated
from vectorsweep._contract.job import Job
from vectorsweep._contract.prose import lacking
from vectorsweep._contract.records import Record
from vectorsweep._stages.overview import Overview
from vectorsweep._stages.overview.rates import rates


def run(job: Job[Record]) -> Overview:
    experiment, kinds = job.experiment, thresholds.kinds(job.model)
    if job.model.climate and not job.place and (table := rates(experiment)):
        job.write("curves/rates", table)
    own = outcomes(experiment, {})
    status = str(status_words(job.model, own.pop("status"))[0])
    if "seasonal" in kinds:
        own["r0_seasonal"] = thresholds.reproduction_number(experiment, {}, "seasonal")
    failed = f"The study's own parameter values give {lacking(job.model, status)}."
    return Overview(
        warnings=experiment.doubts({})
        + assumed_signed(experiment, own)
        + ([] if status == "ok" else [failed]),
        status=status,
        held=held_and_repeated(job.model, experiment.base, experiment.freeze_day) if kinds else "",
        outcomes={name: column[0] for name, column in own.items()},
        seasonal=bool(kinds) and floquet.is_seasonal(job.model),
    )
