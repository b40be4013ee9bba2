"""How the sweep went."""

from vectorsweep._contract.job import Results
from vectorsweep._contract.records import Story
from vectorsweep._stages.sweep import STEP


def tell(results: Results) -> Story:
    sweep = results.facts(STEP)
    good = sweep.statuses.get("ok", 0)
    share = "All" if good == sweep.points else f"{good:,} of the"
    return Story([f"{share} {sweep.points:,} points of the sweep ran to tolerance."])
