import atexit
import re
import sys

from vectorsweep._launch import owner

# First, so that the server's imports and the planning below go on side by side.
owner.provide(wanted=workflow.is_main_process and not workflow.output_settings.dryrun)

from vectorsweep import InputError, _stages
from vectorsweep._pipeline import closing, terminal
from vectorsweep._pipeline.layout import GALLERY, REPORT
from vectorsweep._pipeline.project import Project
from vectorsweep._pipeline.steps import DRAWING, STEPS


def plainly(function, *arguments, **options):
    """End with the message alone, where Snakemake would wrap it in a traceback."""
    try:
        return function(*arguments, **options)
    except InputError as error:
        sys.exit(f"Error: {error}")


PROJECT = plainly(Project.load, workflow, config)
terminal.attach(workflow, PROJECT.task)
FILES = PROJECT.layout()
REPORTS = [PROJECT.layout(name).root / REPORT for name in PROJECT.names]


wildcard_constraints:
    study="|".join(map(re.escape, PROJECT.names)),
    batch="|".join(STEPS),
    gathered="|".join(STEPS),
    drawing="|".join(DRAWING),
    key="[0-9a-f]+",
    shard=r"\d+",
    shards=r"\d+",


def job(step, *arguments):
    """The command that runs a step's job, or a part of it."""
    main = owner.COMMAND.replace("{", "{{").replace("}", "}}")
    return " ".join([main, "{log:q}", step, *arguments])


def outputs(step):
    return FILES.outputs(STEPS[step])


def named(wildcards):
    return wildcards.get("drawing") or wildcards.get("gathered") or wildcards.batch


def needs(step=None):
    """The inputs of a step or, with none named, of the wildcards' one. Likewise below."""
    return lambda wildcards: plainly(
        PROJECT.needs,
        wildcards.study,
        step or named(wildcards),
        shard=not step,
    )


def piece_needs(wildcards):
    return plainly(PROJECT.needs, wildcards.study, wildcards.gathered, piece=True)


def settings(step=None):
    """For Snakemake's own record of what each output was made from."""

    def digest(wildcards):
        name = step or named(wildcards)
        return plainly(PROJECT.schedule, wildcards.study, name).digests[name]

    return digest


def minutes(step=None):
    return lambda wildcards, attempt: attempt * PROJECT.minutes(
        wildcards.study, step or wildcards.batch, gathering=bool(step)
    )


def urgency(step=None):
    return lambda wildcards: PROJECT.priority(wildcards.study, step or named(wildcards))


def growing(amount):
    """A resource that doubles with each retry."""
    return lambda wildcards, attempt: amount * 2 ** (attempt - 1)


def say_last(words):
    """Print after Snakemake's own closing lines."""
    owner.hasten_exit()
    atexit.register(print, words, file=sys.stderr)
