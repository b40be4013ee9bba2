"""One of a study's places."""

from dataclasses import dataclass, field

from vectorsweep._study.sources import Listing, Place


@dataclass(frozen=True)
class Site:
    code: str
    name: str = ""
    latitude: float | None = None
    longitude: float | None = None
    fault: str = ""
    """What is wrong with its row in the list."""
    listing: Listing = field(default_factory=Listing)
    unread: tuple[str, ...] = ()
    """The headers of the list's other columns."""

    @property
    def place(self) -> Place:
        """As a study of it alone would give it."""
        key = "geocode" if self.code.isascii() and self.code.isdecimal() else "municipality"
        return Place.model_validate(
            {key: self.code, "latitude": self.latitude, "longitude": self.longitude}
        ).listed_as(self.listing)

    def __str__(self) -> str:
        return f"{self.name} ({self.code})" if self.name else self.code
