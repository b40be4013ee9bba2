"""What was taken from a file, for its user to check at a glance."""

from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Reading:
    """It is filled in as the file is read."""

    section: str
    file: str
    rows: int = 0
    used: int = 0
    columns: dict[str, str] = field(default_factory=dict)
    """What each was taken as, with its unit."""
    place: str = "none is named in the file"
    matched: bool = False
    """Whether that place was found to be the study's."""
    period: str = ""
    years: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def omit_folder(self, path: Path) -> None:
        self.file = self.file.replace(str(path), path.name)

    def lines(self) -> list[tuple[str, str]]:
        found = {
            "Columns": "; ".join(f"“{title}” as {what}" for title, what in self.columns.items()),
            "Place": self.place,
            "Rows": f"{self.used:,} used, {self.rows - self.used:,} left out",
            "Period": self.period,
            "By year": "; ".join(f"{year}: {total}" for year, total in self.years.items()),
            "Notes": " ".join(dict.fromkeys(self.notes)),
        }
        return [(label, text) for label, text in found.items() if text]


def shared(readings: list[Reading]) -> list[str]:
    """For a study of many places: a warning for each table that is not cut by place."""
    return [
        (
            f"{x.file} names no place, so every place has the same "
            if x.place == Reading.place
            else f"{x.file} is for {x.place}, which could not be checked, yet it gives the "
        )
        + f"{x.section.rpartition('.')[2]}."
        for x in readings
        if not x.matched
    ]
