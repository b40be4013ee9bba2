"""The sections of a study that say where its weather, population and tables come from."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterable
from typing import Annotated, Any, Literal, NamedTuple, Self, TypeVar
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator, Field, PrivateAttr, model_validator

from vectorsweep._errors import InputError
from vectorsweep._study.fields import Date, File, Files, Number, Section, Whole, listed

Zone = Literal["total", "urban", "rural"]
FIRST_DAY = {"open-meteo": dt.date(1940, 1, 1), "nasa-power": dt.date(1981, 1, 1)}


def _text(pattern: str, remedy: str) -> BeforeValidator:
    def checked(value: Any) -> str:
        if not re.fullmatch(pattern, str(value).strip(), re.ASCII):
            raise ValueError(f"{value!r} is not {remedy}.")
        return str(value).strip()

    return BeforeValidator(checked)


def _web_address(value: str) -> str:
    parts = urlsplit(value)
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise ValueError(f"{value!r} is not an http or https address. For a file, use `path`.")
    if parts.username or parts.password:
        raise ValueError("an address is recorded with the results, so it cannot hold a password.")
    return value


def _known_encoding(value: str) -> str:
    try:
        "".encode(value)
    except LookupError:
        raise ValueError(f"{value!r} is not an encoding. Try utf-8 or windows-1252.") from None
    return value


def _extrapolation(value: Any) -> Any:
    return {"true": "linear", "yes": "linear", "false": None, "no": None}.get(
        str(value).lower(), value
    )


Address = Annotated[str, AfterValidator(_web_address)]
Geocode = Annotated[str, _text(r"[\w.-]+", "a code of letters or digits")]
Code = Annotated[str, _text(r"[^\[{].*", "a place's code or name")]
Checksum = Annotated[str, _text(r"(sha256:)?[0-9a-fA-F]{64}|md5:[0-9a-fA-F]{32}", "a SHA-256 sum")]
Period = Annotated[str, _text(r"\d{4}([-–]\d{4})?", "a year or a span of years like 2004-2008")]


class Listing(NamedTuple):
    """What a list of places says of one beside its code, for tables that have no codes."""

    name: str = ""
    state: str = ""
    namesake: bool = False
    """Whether another in the list has that name."""


class Place(Section):
    """Where the study is."""

    latitude: Annotated[Number, Field(ge=-90, le=90)] | None = None
    """Degrees north; south is negative."""
    longitude: Annotated[Number, Field(ge=-180, le=180)] | None = None
    """Degrees east; west is negative."""
    geocode: Geocode | None = None
    """The place's code: in Brazil, IBGE's of six or seven digits."""
    municipality: str | None = None
    """The municipality's name, for tables that list several."""
    state: Annotated[str, _text("[A-Za-z]{2}", "a state's two letters, like AM")] | None = None
    """The state's two letters, where two municipalities share a name."""
    _listing: Listing = PrivateAttr(Listing())

    @property
    def listing(self) -> Listing:
        return self._listing

    def listed_as(self, listing: Listing) -> Self:
        copy = self.model_copy()
        copy._listing = listing
        return copy


class Units(Section):
    """The units of a table, where its headers do not give them."""

    temperature: Literal["celsius", "kelvin", "fahrenheit", "tenths"] | None = None
    """The scale of the temperatures."""
    rain: (
        Literal[
            "mm", "cm", "m", "inches", "tenths", "mm/day", "mm/hour", "mm/s", "m/day", "inches/day"
        ]
        | None
    ) = None
    """A depth that fell in each row's interval, or a rate. `tenths` are of a millimetre."""
    population: Literal["people", "thousands", "millions"] | None = None
    """What a population is counted in."""


class Layout(Section):
    """How to read a table, for whatever cannot be told from the table itself."""

    columns: dict[str, str] | None = None
    """The header of the column that holds each quantity, like `{rain: precip_tot}`."""
    units: Units | None = None
    """The units of temperature, rain or population."""
    rows: dict[str, str] | None = None
    """Keep only the rows with these values, like `{Variant: Medium}`."""
    date_order: Literal["day-first", "month-first", "year-first"] | None = None
    """How to read a date like 03/04/2005."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark; the other mark then separates thousands."""
    sheet: str | None = None
    """The name of the workbook's sheet, or of a file in a zip."""
    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None
    """The text encoding, if not UTF-8, UTF-16, Latin-1 or Windows-1252."""
    missing: Annotated[list[str], BeforeValidator(listed)] | None = None
    """More marks that stand for a missing value."""
    duplicates: Literal["first", "last", "mean", "sum"] | None = None
    """What to do with rows that give different values for one date."""

    def _refuse(self, keys: Iterable[str], reason: str) -> None:
        for key in keys:
            if getattr(self, key) != type(self).model_fields[key].default:
                raise ValueError(f"`{key}` does not apply {reason}. Remove it.")


class TableSource(Layout):
    """A table on disk. A bare path stands for `{path: ...}`."""

    path: File
    """A CSV, TSV, xlsx or Parquet file."""

    @model_validator(mode="before")
    @classmethod
    def _bare_path(cls, given: Any) -> Any:
        return {"path": given} if isinstance(given, str | list) else given


class CasesSource(TableSource, Place):
    """A table of reported cases."""

    path: Files
    """A table, or several as a list or a pattern like `cases-*.csv`."""
    line_list: bool | None = None
    """Whether each row is one case, where that cannot be told."""
    interval: Literal["day", "week", "month", "year"] | None = None
    """The time that each row covers, where the dates do not show it."""
    disease: str | None = None
    """The disease, in a table that lists several."""
    zone: Zone | None = None
    """The part of the municipality, in a table that lists several; `total` by default."""


class Fetchable(Layout, Place):
    """A table that may be on disk or on the web."""

    url: Address | None = None
    """The address of a file to download, instead of `path`."""
    checksum: Checksum | None = None
    """The SHA-256 sum that the file at `url` must have; `md5:...` is accepted too."""

    def _one_file(self, path: object, required: bool) -> None:
        if path and self.url:
            raise ValueError("give `path` or `url`, not both.")
        if required and not (path or self.url):
            raise ValueError("`source: file` needs a `path` or a `url`.")
        if not self.url:
            self._refuse(["checksum"], "without `url`")
        if not (path or self.url):
            self._refuse(Layout.model_fields, "without a file to read")


class Sourced(Fetchable):
    """A section with a `source`. A bare word names the source, and a file implies `file`."""

    base_url: Address | None = None
    """Another address for the service, such as a mirror."""

    @model_validator(mode="before")
    @classmethod
    def _implied_source(cls, given: Any) -> Any:
        if isinstance(given, list):
            return {"source": "file", "path": given}
        if isinstance(given, str):
            return {"source": "file", "path": given} if "." in given else {"source": given}
        if isinstance(given, dict) and (given.get("path") or given.get("url")):
            return {"source": "file", **given}
        return given


class Climate(Sourced):
    """The temperature and rain that drive the model."""

    source: Literal["seasonal", "file", "open-meteo", "nasa-power"] = "seasonal"
    """The model's cosine curves, a file, or a weather service."""
    dry: bool = False
    """Whether a year without any rain is meant."""
    path: Files | None = None
    """One or more weather tables. With `source: seasonal` they are only drawn beside the curves."""
    fit: bool = False
    """Fit the cosine curves to the data, and drive the model with those curves."""
    max_gap: Annotated[Whole, Field(ge=0)] = 30
    """The longest run of missing days that may be filled in; a month counts as 30."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        reason = f"to `source: {self.source}`"
        if self.source in FIRST_DAY:
            self._refuse(["path", "url"], reason)
        else:
            self._refuse(["base_url"], reason)
        if self.source == "seasonal":
            self._refuse(["fit", "max_gap"], f"{reason}; it goes with a file or a service")
        self._one_file(self.path, required=self.source == "file")
        return self


class Population(Sourced):
    """The number of people, which sets the parameter N."""

    source: Literal["file", "ibge", "incidence"]
    """Tables of counts, IBGE's SIDRA service, or the study's `incidence` section."""
    path: Annotated[Files, AfterValidator(listed)] | None = None
    """A table of counts, or several as a list or a pattern."""
    share: Annotated[Number, Field(gt=0, le=1)] = 1.0
    """The fraction of the counted people that the model holds."""
    zone: Zone = "total"
    """The part of the municipality."""
    year: Annotated[Whole, Field(ge=1800, le=2200)] | None = None
    """The year of a table that does not state one."""
    estimates: bool | None = None
    """Whether to use estimates too. By default a file's are used, and IBGE's after 2022."""
    extrapolate: Annotated[
        Literal["linear", "constant"] | None, BeforeValidator(_extrapolation)
    ] = None
    """Go beyond the counts, along the line through the nearest two or at the nearest one."""
    follow: bool = False
    """Whether the model's people follow the counts through the run, or keep those of day 0."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        unused = {
            "file": ["base_url"],
            "ibge": ["path", "url", "year"],
            "incidence": [
                *("base_url", "path", "url", "year", "zone", "estimates", "extrapolate"),
                "follow",
                *Place.model_fields,
            ],
        }
        self._refuse(
            [*unused[self.source], *["units"] * (self.source != "file")],
            f"to `source: {self.source}`",
        )
        self._one_file(self.path, required=self.source == "file")
        return self


class Incidence(Fetchable):
    """Reported cases over whole years: a row of a table, or the figures themselves."""

    path: File | None = None
    """A table laid out like Trajetorias's epidemiological indicators."""
    disease: str | None = None
    """The disease, as the table names it."""
    zone: Zone | None = None
    """The part of the municipality; by default the population's, or else `total`."""
    period: Period | None = None
    """The years, like 2004-2008; by default the table's period that holds the study's start."""
    cases: Annotated[Number, Field(ge=0)] | None = None
    """All the cases in the period."""
    per_100k: Annotated[Number, Field(ge=0)] | None = None
    """Cases per 100,000 people a year."""
    population: Annotated[Number, Field(gt=0)] | None = None
    """The people at risk in the middle of the period."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._one_file(self.path, required=False)
        figures = ["cases", "per_100k", "population"]
        if self.path or self.url:
            self._refuse([*figures, "units"], "when a table gives the figures")
        elif not self.period or sum(getattr(self, key) is not None for key in figures) != 2:
            raise ValueError(
                "give a `path`, or else `period` and two of `cases`, `per_100k` and `population`."
            )
        if self.period and self.period[-4:] < self.period[:4]:
            raise ValueError(f"the period {self.period} ends before it starts.")
        return self


class Places(Layout):
    """Many places, each studied as if alone. A bare path or a list of codes will do."""

    path: File | None = None
    """A table with a row for each place: its code and, if known, its name and coordinates."""
    only: Annotated[list[Code], BeforeValidator(listed), Field(min_length=1)] | None = None
    """The codes of the places to study; by default all in the table."""
    outlines: File | None = None
    """A GeoJSON file, with each place's code among the properties of its outline."""
    warming: Annotated[Number, Field(ge=-10, le=10)] = 2.0
    """The degrees of warming whose effect the atlas shows."""

    @model_validator(mode="before")
    @classmethod
    def _short(cls, given: Any) -> Any:
        if isinstance(given, dict):
            return given
        return {"path" if isinstance(given, str) and "." in given else "only": given}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not (self.path or self.only):
            raise ValueError("give a `path`, or list the places' codes under `only`.")
        if not self.path:
            self._refuse(Layout.model_fields, "without a file to read")
        if twice := [code for code, n in Counter(self.only or ()).items() if n > 1]:
            raise ValueError(f"lists {twice[0]} twice. Remove one.")
        return self


Placed = TypeVar("Placed", bound=Place)


def placed(place: Place | None, section: Placed) -> Placed:
    inherited: dict[str, Any] = {}
    for keys in (("latitude", "longitude"), ("geocode", "municipality")):
        if place and all(getattr(section, key) is None for key in keys):
            inherited |= {key: getattr(place, key) for key in keys}
    if place and "geocode" in inherited and section.state is None:
        inherited["state"] = place.state
    own = section.model_copy(update=inherited)
    return own.listed_as(place.listing) if place and "geocode" in inherited else own


class Sources(Section):
    """The period of a study, and where its inputs come from."""

    start: Date = dt.date(2004, 1, 1)
    """The date of day 0."""
    days: Annotated[Whole, Field(ge=1, le=73050)] = 1825
    """How many days to simulate."""
    place: Place | None = None
    """The place, for every section that does not name its own."""
    places: Places | None = None
    """Instead of `place`: many places. Every input is cut by place, and every table names it."""
    climate: Climate = Field(default_factory=Climate)
    """Temperature and rain; by default the model's seasonal curves."""
    population: Population | None = None
    """The number of people; by default the parameter N."""
    incidence: Incidence | None = None
    """Reported cases, to set beside the simulated ones."""

    @property
    def end(self) -> dt.date:
        return self.start + dt.timedelta(self.days)

    def at(self, place: Place) -> Self:
        """The study of one of its places alone."""
        alone = self.model_copy(update={"place": place, "places": None})
        try:
            alone._check_sources()
        except ValueError as error:
            raise InputError(str(error)) from None
        return alone

    def placed(self, section: Placed) -> Placed:
        """The section, with the study's `place` wherever it gives none of its own."""
        return placed(self.place, section)

    @model_validator(mode="after")
    def _sources_complete(self) -> Self:
        self._check_sources()
        return self

    def _check_sources(self) -> None:
        if not 1800 <= self.start.year <= 2500:
            raise ValueError("`start` must lie in the years 1800 to 2500.")
        if self.place and self.places:
            raise ValueError("give `place` or `places`, not both.")
        climate = self.placed(self.climate)
        if climate.source in FIRST_DAY:
            if self.places and not self.places.path and climate.latitude is None:
                raise ValueError(
                    f"{climate.source} needs each place's coordinates. Give `places` a table with "
                    "the columns place, latitude and longitude."
                )
            if not self.places and (climate.latitude is None or climate.longitude is None):
                raise ValueError(
                    f"{climate.source} needs `latitude` and `longitude`, both under `place` or "
                    "both under `climate`."
                )
            if self.start < (first := FIRST_DAY[climate.source]):
                raise ValueError(f"{climate.source} begins on {first}. Choose a later `start`.")
        source = self.population and self.population.source
        if self.population and source == "ibge" and not self.places:
            if not (code := self.placed(self.population).geocode):
                raise ValueError("ibge needs a `geocode`, under `place` or under `population`.")
            if not re.fullmatch(r"[1-5]\d{5,6}", code):
                raise ValueError(f"`geocode` {code!r} is not an IBGE code of six or seven digits.")
        if source == "incidence" and not self.incidence:
            raise ValueError("`population: {source: incidence}` needs an `incidence` section.")
