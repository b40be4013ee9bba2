"""What a study asks of Open-Meteo, NASA POWER, IBGE and plain web addresses."""

import datetime as dt
import hashlib
import os
from dataclasses import dataclass
from urllib.parse import urlencode, urlsplit

from vectorsweep._study.sources import FIRST_DAY, Fetchable, Population, Sources

LAST_CENSUS = 2022
ONE_PRODUCT = "&models=era5"
"""Without this, Open-Meteo blends products, and changes the blend in 2017."""
DAILY = ("temperature_2m_mean", "precipitation_sum")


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
        "Weather data by Open-Meteo.com, CC BY 4.0: the ERA5 reanalysis of the Copernicus Climate "
        "Change Service",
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
    "ibge-aggregates": Service(
        "IBGE's aggregates API",
        "https://servicodados.ibge.gov.br",
        "/api/v3/agregados",
        "VECTORSWEEP_IBGE_AGGREGATES_URL",
        "Instituto Brasileiro de Geografia e Estatística (IBGE), through its aggregates API",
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
    fallback: str | None = None
    """The same table at IBGE's aggregates API, for when SIDRA does not give it."""
    by_hand: str | None = None
    """How to do without the service, where that takes more than saving `address`."""

    @property
    def key(self) -> str:
        """The product is left out, so that replies kept before one was named are still found."""
        weather = self.service == "open-meteo"
        address = self.address.removesuffix(ONE_PRODUCT) if weather else self.address
        identity = f"{self.service}\n{address}\n{self.checksum or ''}"
        return hashlib.sha256(identity.encode()).hexdigest()[:32]


def _base(source: str, base_url: str | None) -> str:
    service = SERVICES[source]
    base = base_url or os.environ.get(service.variable) or service.host
    return base.rstrip("/").removesuffix(service.path)


def _endpoint(source: str, base_url: str | None) -> str:
    return _base(source, base_url) + SERVICES[source].path


def _weather(sources: Sources) -> Request:
    climate = sources.placed(sources.climate)
    # Rain is a mean over 30 days, and a fit needs every season.
    first = sources.start - dt.timedelta(max(29, 365 - sources.days if climate.fit else 0))
    first, last = max(first, FIRST_DAY[climate.source]), sources.end
    query: dict[str, object] = {"latitude": climate.latitude, "longitude": climate.longitude}
    if climate.source == "open-meteo":
        query |= {"start_date": first, "end_date": last}
        query |= {"daily": ",".join(DAILY), "timezone": "auto"}
    else:
        query |= {"start": f"{first:%Y%m%d}", "end": f"{last:%Y%m%d}"}
        query |= {"parameters": "T2M,PRECTOTCORR", "community": "ag", "format": "csv"}
    product = ONE_PRODUCT if climate.source == "open-meteo" else ""
    return Request(
        "climate",
        climate.source,
        f"{_endpoint(climate.source, climate.base_url)}?{urlencode(query, safe=',')}{product}",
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


@dataclass(frozen=True)
class _Table:
    """A query of one of IBGE's tables, which its two services spell differently."""

    number: int
    variable: int
    years: str
    categories: tuple[tuple[int, str], ...] = ()
    """Those wanted of each classification: 1 is the zone, and 2 is sex."""

    def at_sidra(self, endpoint: str, geocode: str) -> str:
        chosen = "".join(f"/c{number}/{which}" for number, which in self.categories)
        return f"{endpoint}/t/{self.number}/n6/{geocode}/v/{self.variable}/p/{self.years}{chosen}"

    def at_aggregates(self, endpoint: str, geocode: str) -> str:
        chosen = "|".join(f"{number}[{which}]" for number, which in self.categories)
        return (
            f"{endpoint}/{self.number}/periodos/{self.years.replace(',', '|')}"
            f"/variaveis/{self.variable}?localidades=N6[{geocode}]"
            + (f"&classificacao={chosen}" if chosen else "")
        )


_ESTIMATES = _Table(6579, 9324, "all")


def _tables(sources: Sources, population: Population) -> list[_Table]:
    """The censuses come first, and the yearly estimates last."""
    years = "2000,2010" if sources.start.year >= 2000 else "1970,1980,1991,2000,2010"
    total = population.zone == "total"
    tables = [_Table(202, 93, years, ((1, "0,1,2"), (2, "0")))]
    if sources.end > dt.date(2010, 1, 1):
        tables += [_Table(4709, 93, "2022") if total else _Table(9923, 93, "2022", ((1, "all"),))]
    recent = sources.end > dt.date(LAST_CENSUS, 1, 1)
    if total and (recent if population.estimates is None else population.estimates):
        tables.append(_ESTIMATES)
    return tables


def _ibge_endpoints(base_url: str | None) -> tuple[str | None, str]:
    """SIDRA's, unless the address chosen is that of the aggregates API; and that API's."""
    base, aggregates = _base("ibge", base_url), SERVICES["ibge-aggregates"]
    host = urlsplit(base).hostname
    if base.endswith(aggregates.path) or host == urlsplit(aggregates.host).hostname:
        return None, _endpoint("ibge-aggregates", base)
    # Whoever has named a mirror does not expect a request to the public host.
    mirror = None if host == urlsplit(SERVICES["ibge"].host).hostname else base
    chosen = os.environ.get(aggregates.variable) or mirror
    return _endpoint("ibge", base_url), _endpoint("ibge-aggregates", chosen)


def _by_hand(addresses: dict[_Table, str], population: Population) -> str:
    files = {f"ibge-{table.number}.json": address for table, address in addresses.items()}
    saves = " and ".join(f"{address} as {file}" for file, address in files.items())
    zone = "" if population.zone == "total" else f", zone: {population.zone}"
    advice = (
        f"To use files instead, save {saves} with a browser or on another machine, and write "
        f"`population: {{source: file, path: [{', '.join(files)}]{zone}}}` in the study."
    )
    if _ESTIMATES in addresses and not population.estimates:
        advice += f" A file's estimates are used before {LAST_CENSUS} as well as after."
    return advice


def _censuses(sources: Sources, population: Population) -> list[Request]:
    geocode = seven_digits(str(population.geocode))
    sidra, aggregates = _ibge_endpoints(population.base_url)
    addresses = {
        table: table.at_sidra(sidra, geocode) if sidra else table.at_aggregates(aggregates, geocode)
        for table in _tables(sources, population)
    }
    return [
        Request(
            "population",
            "ibge" if sidra else "ibge-aggregates",
            address,
            f"IBGE SIDRA table {table.number} for {geocode}",
            fallback=table.at_aggregates(aggregates, geocode) if sidra else None,
            by_hand=_by_hand(addresses, population),
        )
        for table, address in addresses.items()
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
