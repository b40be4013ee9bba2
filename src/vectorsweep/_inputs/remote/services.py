"""What a study asks of Open-Meteo, NASA POWER, IBGE's SIDRA and plain web addresses."""

import datetime as dt
import hashlib
import os
from dataclasses import dataclass
from urllib.parse import urlencode

from vectorsweep._study.sources import FIRST_DAY, Fetchable, Population, Sources

LAST_CENSUS = 2022


@dataclass(frozen=True)
class Service:
    name: str
    host: str
    path: str
    variable: str
    """The environment variable that replaces the host."""
    attribution: str


SERVICES = {
    "open-meteo": Service(
        "Open-Meteo",
        "https://archive-api.open-meteo.com",
        "/v1/archive",
        "VECTORSWEEP_OPEN_METEO_URL",
        "Weather data by Open-Meteo.com, CC BY 4.0",
    ),
    "nasa-power": Service(
        "NASA POWER",
        "https://power.larc.nasa.gov",
        "/api/temporal/daily/point",
        "VECTORSWEEP_NASA_POWER_URL",
        "Data from the POWER project of NASA Langley Research Center",
    ),
    "ibge": Service(
        "IBGE SIDRA",
        "https://apisidra.ibge.gov.br",
        "/values",
        "VECTORSWEEP_IBGE_URL",
        "Instituto Brasileiro de Geografia e Estatística (IBGE), through SIDRA",
    ),
}


@dataclass(frozen=True)
class Request:
    """One download."""

    role: str
    """The section of the study that wants it."""
    service: str
    """A key of `SERVICES`, or `url`."""
    address: str
    name: str
    """What is wanted, in words."""
    checksum: str | None = None
    first: str | None = None
    last: str | None = None
    """The first and last day that a weather reply must hold."""

    @property
    def key(self) -> str:
        identity = f"{self.service}\n{self.address}\n{self.checksum or ''}"
        return hashlib.sha256(identity.encode()).hexdigest()[:32]


def _endpoint(source: str, base_url: str | None) -> str:
    service = SERVICES[source]
    base = base_url or os.environ.get(service.variable) or service.host
    return base.rstrip("/").removesuffix(service.path) + service.path


def _weather(sources: Sources) -> Request:
    climate = sources.placed(sources.climate)
    # Rain is a mean over 30 days, and a fit needs every season.
    first = sources.start - dt.timedelta(max(29, 365 - sources.days if climate.fit else 0))
    first, last = max(first, FIRST_DAY[climate.source]), sources.end
    query: dict[str, object] = {"latitude": climate.latitude, "longitude": climate.longitude}
    if climate.source == "open-meteo":
        query |= {"start_date": first, "end_date": last}
        query |= {"daily": "temperature_2m_mean,precipitation_sum", "timezone": "auto"}
    else:
        query |= {"start": f"{first:%Y%m%d}", "end": f"{last:%Y%m%d}"}
        query |= {"parameters": "T2M,PRECTOTCORR", "community": "ag", "format": "csv"}
    return Request(
        "climate",
        climate.source,
        f"{_endpoint(climate.source, climate.base_url)}?{urlencode(query, safe=',')}",
        f"{SERVICES[climate.source].name} weather at {climate.latitude}, {climate.longitude}",
        first=str(first),
        last=str(last),
    )


# The few codes whose last digit does not follow the rule.
_IRREGULAR = "2201919 2201988 2202251 2611533 3117836 3152131 4305871 5203939 5203962"


def seven_digits(geocode: str) -> str:
    """An IBGE code with its check digit (Luhn's), which SIDRA insists on."""
    if len(geocode) == 7:
        return geocode
    total = sum(sum(divmod(int(digit) * (1 + i % 2), 10)) for i, digit in enumerate(geocode))
    irregular = (code for code in _IRREGULAR.split() if code.startswith(geocode))
    return next(irregular, f"{geocode}{-total % 10}")


def _censuses(sources: Sources, population: Population) -> list[Request]:
    """The censuses come first, and the yearly estimates last."""
    geocode = seven_digits(str(population.geocode))
    years = "2000,2010" if sources.start.year >= 2000 else "1970,1980,1991,2000,2010"
    total = population.zone == "total"
    queries = {202: f"v/93/p/{years}/c1/0,1,2/c2/0"}
    if sources.end > dt.date(2010, 1, 1):
        queries |= {4709: "v/93/p/2022"} if total else {9923: "v/93/p/2022/c1/all"}
    recent = sources.end > dt.date(LAST_CENSUS, 1, 1)
    if total and (recent if population.estimates is None else population.estimates):
        queries[6579] = "v/9324/p/all"
    endpoint = _endpoint("ibge", population.base_url)
    return [
        Request(
            "population",
            "ibge",
            f"{endpoint}/t/{table}/n6/{geocode}/{query}",
            f"IBGE SIDRA table {table} for {geocode}",
        )
        for table, query in queries.items()
    ]


def _file(role: str, section: Fetchable | None) -> list[Request]:
    if not (section and section.url):
        return []
    checksum = section.checksum and section.checksum.lower().removeprefix("sha256:")
    return [Request(role, "url", section.url, section.url, checksum)]


def wanted(sources: Sources) -> list[Request]:
    """Every download that the study needs."""
    requests = [_weather(sources)] if sources.climate.source in FIRST_DAY else []
    if sources.population and sources.population.source == "ibge":
        requests += _censuses(sources, sources.placed(sources.population))
    for role in ("climate", "population", "incidence"):
        requests += _file(role, getattr(sources, role))
    return requests
