"""How every diagram marks and names the thresholds."""

from dataclasses import dataclass
from typing import Any

from vectorsweep._figures import style
from vectorsweep._figures.style import number, symbol
from vectorsweep._stages.bifurcation import Followed

KINDS = {  # how each is described, its marker, and its line
    "frozen": ("climate frozen", "o", 1),
    "seasonal": ("seasonal", "^", 0),
    "normalised": ("normalised", "s", 2),
}


@dataclass(frozen=True)
class Marks:
    facts: Followed

    def shown(self, only_seasonal: bool = False) -> dict[str, float]:
        """The thresholds that lie in view. Without seasons, the frozen one is the only one."""
        facts = self.facts
        found = {key.rpartition("_")[2]: value for key, value in facts.thresholds.items()}
        return {
            kind: x
            for kind, x in found.items()
            if facts.span[0] <= x <= facts.span[1]
            and (facts.seasonal if kind == "seasonal" else not (only_seasonal and facts.seasonal))
        }

    @property
    def climate(self) -> str:
        held = self.facts.seasonal or self.facts.attractor
        return f", with conditions held as on day {self.facts.freeze_day:g}" if held else ""

    def look(self, kind: str) -> dict[str, Any]:
        colour = style.line(KINDS[kind][2])["color"]
        return {"marker": KINDS[kind][1], "color": colour, "mfc": "white", "mew": 1.3, "ls": ""}

    def label(self, kind: str, value: float | None = None) -> str:
        named = f", {KINDS[kind][0]}" if self.facts.seasonal or kind == "normalised" else ""
        at = "" if value is None else f": {symbol(self.facts.parameter)} = {number(value)}"
        return f"threshold{named}{at}"
