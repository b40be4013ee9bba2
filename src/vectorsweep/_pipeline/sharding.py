"""How many shards a batch is cut into, and what to ask a scheduler for."""

import math

from vectorsweep._pipeline.papers import Shards
from vectorsweep._pipeline.plan import Plan
from vectorsweep._pipeline.steps import STEPS

MOST_SHARDS = 256
QUEUED_SECONDS = 300
"""The length of a shard under a scheduler, where each job waits for some tens of seconds."""
JOB_SECONDS = 0.2


def shards(points: int, work: float, shard_seconds: float | None) -> Shards:
    """By default both the number of shards and their length grow as the root of the work."""
    wanted = math.ceil(work / shard_seconds if shard_seconds else 1.5 * math.sqrt(work))
    return Shards(count=max(1, min(MOST_SHARDS, points, wanted)), points=points, seconds=work)


def place_shards(places: int, work: float, shard_seconds: float | None) -> Shards:
    """Each shard reads the files anew, so they are fewer. Little work is just gathered."""
    usual = shards(places, work, shard_seconds)
    count = usual.count if shard_seconds else min(usual.count, 2 * round(math.sqrt(work) / 5))
    return usual.model_copy(update={"count": count})


def minutes(batch: Shards, *, gathering: bool) -> int:
    """A time limit: five times the estimate, for slower processors and harder points."""
    seconds = 5e-6 * batch.points if gathering else batch.seconds / max(1, batch.count)
    return 10 + math.ceil(5 * seconds / 60)


def all_seconds(plan: Plan) -> float:
    """The batches, the other steps, and the start of each job."""
    cut = place_shards if plan.planning.sites else shards
    batches = [cut(*batch, None) for batch in plan.batches.values()]
    steps = [
        STEPS[name].seconds(plan.planning, x) + JOB_SECONDS for name, x in plan.settings.items()
    ]
    return sum(batch.seconds + JOB_SECONDS * batch.count for batch in batches) + sum(steps)


def chains(plan: Plan) -> dict[str, float]:
    """The seconds from each step's start to the report, by the longest way. Those go first."""
    found, batches = dict[str, float](), plan.batches
    for name in reversed(plan.tickets):
        after = (found[x] for x in found if name in plan.tickets[x].needs)
        own = JOB_SECONDS + STEPS[name].seconds(plan.planning, plan.settings[name])
        found[name] = own + math.sqrt(batches.get(name, (0, 0))[1]) + max(after, default=0)
    return found
