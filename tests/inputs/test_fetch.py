import datetime as dt
import hashlib
import json
import logging
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from email.utils import formatdate
from urllib.parse import parse_qsl
from urllib.request import urlopen

import pytest
from inputs.mock_services import open_meteo, serving
from inputs.samples import csv, inputs, record, write
from numpy.testing import assert_allclose

import vectorsweep as vs
from vectorsweep._errors import InputError
from vectorsweep._inputs.prepare import check, prepare
from vectorsweep._inputs.remote import fetch, limits
from vectorsweep._inputs.remote.services import seven_digits
from vectorsweep._study.sources import Sources

PLACE = {"latitude": "-3.1", "longitude": "-60.02", "geocode": "130260"}
SERVICES = ["open-meteo", "nasa-power"]
FORBIDDEN = (403, "<html><title>Just a moment...</title></html>")
T, R = "temperature_2m_mean", "precipitation_sum"


@pytest.fixture
def server(monkeypatch, tmp_path_factory):
    """Sleeping moves the clock, `now`, and takes no time."""
    monkeypatch.setenv("VECTORSWEEP_CACHE", str(tmp_path_factory.mktemp("user")))
    monkeypatch.delenv("VECTORSWEEP_IBGE_AGGREGATES_URL", raising=False)
    with serving() as running:
        for service in ("OPEN_METEO", "NASA_POWER", "IBGE"):
            monkeypatch.setenv(f"VECTORSWEEP_{service}_URL", running.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        running.waits, running.now = [], time.time()
        monkeypatch.setattr(fetch.time, "time", lambda: running.now + sum(running.waits))
        monkeypatch.setattr(fetch.time, "sleep", running.waits.append)
        yield running


def fetched(folder, **study):
    sources = Sources.model_validate({"place": PLACE, "days": 60} | study)
    replies = {request.key: folder / f"{request.key}.raw" for request in fetch.wanted(sources)}
    for request in fetch.wanted(sources):
        fetch.download(request, folder / "cache", replies[request.key])
    return prepare(sources, replies)


def nothing_kept(folder):
    return not any(path.is_file() for path in folder.rglob("*"))


@pytest.mark.parametrize("service", SERVICES)
def test_a_service_gives_what_a_file_of_its_data_gives(server, tmp_path, service):
    got = fetched(tmp_path, climate=service)
    expected = inputs(days=60, climate={"path": write(tmp_path, csv(record()))})
    assert_allclose(got.forcing.temperature, expected.forcing.temperature)
    assert_allclose(got.forcing.rainfall, expected.forcing.rainfall, atol=1e-10)
    assert got.warnings == []
    (credit,) = got.credits
    (reply,) = tmp_path.glob("*.raw")
    assert credit["checksum"] == hashlib.sha256(reply.read_bytes()).hexdigest()
    assert credit["address"] == server.url + server.asked[0]
    assert credit["attribution"] and dt.datetime.fromisoformat(credit["retrieved"])


@pytest.mark.parametrize("service", SERVICES)
def test_each_of_many_places_is_fetched_for_itself(server, tmp_path, service):
    places = write(tmp_path, "code,name,lat,lon\n1302603,Manaus,-3.1,-60.02\n1200203,B,-3.2,-60\n")
    with pytest.warns(UserWarning, match="No inputs for B"):  # the mock counts only Manaus
        found = vs.run(
            "malaria_sir_sei", days=60, places=places, climate=service, population="ibge"
        )
    assert found.tables["atlas"]["status"].tolist() == ["ok", "no inputs"]
    assert sum("latitude=-3.2" in asked for asked in server.asked) == 1
    assert not [text for text in found.warnings if "names no place" in text or "checked" in text]


def test_the_cache_serves_reruns_unless_it_is_damaged(server, tmp_path):
    first = fetched(tmp_path, climate="open-meteo")
    assert fetched(tmp_path, climate="open-meteo").credits == first.credits
    assert len(server.asked) == 1
    (entry,) = (tmp_path / "cache").glob("*.reply")
    entry.write_bytes(entry.read_bytes().replace(b"2", b"3"))
    assert fetched(tmp_path, climate="open-meteo").observed.equals(first.observed)
    assert len(server.asked) == 2


@pytest.mark.parametrize(
    ("start", "options", "people"),
    [
        ("2005-01-01", {"zone": "rural"}, 9100),
        ("2005-01-01", {"zone": "urban"}, 1594825),
        ("2009-01-01", {}, 1762396),
        ("2009-01-01", {"estimates": "true"}, 1738641),
        ("2016-01-01", {"zone": "rural"}, 16411),
        ("2023-01-01", {}, 2171688),
    ],
)
@pytest.mark.parametrize("refusal", [None, FORBIDDEN])
def test_ibge(server, tmp_path, start, options, people, refusal):
    server.sidra_refuses = refusal
    got = fetched(tmp_path, start=start, population={"source": "ibge", **options})
    assert got.parameters == {"N": people}
    for credit in got.credits:
        assert ("aggregates" in credit["attribution"]) == bool(refusal)
        assert ("/agregados/" in credit["address"]) == bool(refusal)


def test_ibge_signs_are_not_numbers(server, tmp_path):
    with pytest.raises(InputError, match=r"2000 to 1 January 2010.*population\.extrapolate"):
        fetched(tmp_path, start="1995-01-01", population="ibge")


def test_check_digits():
    for code in ("1302603", "3550308", "3304557", "5300108", "1100015", "4305871"):
        assert seven_digits(code[:6]) == code


def test_retries_honour_retry_after(server, tmp_path):
    in_a_minute = formatdate(time.time() + 60, usegmt=True)
    server.faults += [(429, "", {"Retry-After": 7}), (503, "", {"Retry-After": in_a_minute}), "cut"]
    assert fetched(tmp_path, climate="open-meteo").forcing
    assert server.waits == [7, pytest.approx(60, abs=30), 4]


def test_with_no_network_it_says_what_was_wanted(server, tmp_path):
    with serving() as stopped:
        climate = {"source": "open-meteo", "base_url": stopped.url}
    wanted = r"weather at -3\.1, -60\.02, 2003-12-03 to 2004-03-01.*not be reached.*source: file"
    with pytest.raises(InputError, match=wanted):
        fetched(tmp_path, climate=climate)
    assert server.waits == [1, 2, 4]


def test_silence_times_out(server, tmp_path, monkeypatch):
    monkeypatch.setattr(fetch, "TIMEOUTS", (5, 0.05))
    server.faults += ["silence"] * 4
    with pytest.raises(InputError, match="in 4 tries: the server did not answer in time"):
        fetched(tmp_path, climate="open-meteo")


@pytest.mark.parametrize("service", SERVICES)
@pytest.mark.parametrize(
    ("fault", "tries", "message"),
    [
        ((400, '{"error": true, "reason": "Latitude is odd"}'), 1, "400.*Latitude is odd"),
        ((429, "", {"Retry-After": 86400}), 1, "again in 86400 seconds"),
        ((503, "busy"), 4, "503"),
        ((200, "<html><body>Please log in</body></html>"), 1, "web page.*Please log in"),
        ((200, '{"error": true}'), 4, "not the data"),
        ((200, ""), 4, "not the data"),
        ("cut", 4, "cut off"),
        ("cut, with no length", 4, "cut off"),
        (lambda text: text.replace("2004", "2008"), 4, "not every day"),
    ],
)
def test_a_bad_reply_is_never_kept(server, tmp_path, service, fault, tries, message):
    server.faults += [fault] * 9
    with pytest.raises(InputError, match=message) as raised:
        fetched(tmp_path, climate=service)
    assert "source: file" in str(raised.value) and server.url in str(raised.value)
    assert len(server.asked) == tries
    assert nothing_kept(tmp_path)


def test_nulls_are_gaps_unless_the_service_may_yet_fill_them(server, tmp_path):
    def blank(text):
        reply = json.loads(text)
        reply["daily"]["temperature_2m_mean"][-1] = None
        return json.dumps(reply)

    server.faults += [blank, blank]
    with pytest.raises(InputError, match=r"no data for .* yet"):
        fetched(tmp_path, climate="open-meteo", start=str(dt.date.today() - dt.timedelta(62)))
    assert nothing_kept(tmp_path)
    assert fetched(tmp_path, climate="open-meteo").filled["temperature_filled"].sum() == 1


def test_a_file_by_address(server, tmp_path):
    server.files["/census-2004.csv"] = text = "urban,rural,total\n900,100,1000\n"
    section = {"url": f"{server.url}/census-2004.csv", "zone": "rural"}
    with pytest.raises(InputError, match=r"population\.checksum"):
        fetched(tmp_path, population=section | {"checksum": "0" * 64})
    server.faults += ["cut, with no length"] * 4
    with pytest.raises(InputError, match="middle of a line"):
        fetched(tmp_path, population=section)
    assert nothing_kept(tmp_path)
    checksum = "sha256:" + hashlib.sha256(text.encode()).hexdigest()
    assert fetched(tmp_path, population=section | {"checksum": checksum}).parameters == {"N": 100}


def test_an_oversized_download_is_refused(server, tmp_path, monkeypatch):
    monkeypatch.setattr(fetch, "MAX_BYTES", 100)
    with pytest.raises(InputError, match="over the limit"):
        fetched(tmp_path, climate="nasa-power")


def test_check_refuses_the_future_and_fetches_nothing(server):
    check(Sources.model_validate({"place": PLACE, "climate": "open-meteo", "population": "ibge"}))
    with pytest.raises(InputError, match="past days only"):
        check(Sources.model_validate({"place": PLACE, "climate": "open-meteo", "days": 70000}))
    assert server.asked == []


def request_for(**study):
    return fetch.wanted(Sources.model_validate({"place": PLACE, "days": 60} | study))[0]


def nulls(*keys, last=None):
    def spoil(text):
        reply = json.loads(text)
        for values in map(reply["daily"].get, keys):
            values[-(last or len(values)) :] = [None] * (last or len(values))
        return json.dumps(reply)

    return spoil


def left_by_the_first_release(server, folder, first, last, spoil=str, on="2025-01-01"):
    """A reply for `PLACE`, a little warmer than the server's, under the key that it had then."""
    query = (
        f"latitude=-3.1&longitude=-60.02&start_date={first}&end_date={last}"
        "&daily=temperature_2m_mean,precipitation_sum&timezone=auto"
    )
    address = f"{server.url}/v1/archive?{query}"
    reply = json.loads(open_meteo(dict(parse_qsl(query))))
    reply["daily"][T] = [31.5] * len(reply["daily"][T])
    body = spoil(json.dumps(reply)).encode()
    key = hashlib.sha256(f"open-meteo\n{address}\n".encode()).hexdigest()[:32]
    about = {"address": address, "date": f"{on}T12:00:00+00:00"}
    about["checksum"] = hashlib.sha256(body).hexdigest()
    about["attribution"] = "Weather data by Open-Meteo.com, CC BY 4.0"
    folder.mkdir(exist_ok=True)
    (folder / f"{key}.json").write_text(json.dumps(about))
    (entry := folder / f"{key}.reply").write_bytes(body)
    return entry


def test_open_meteo_is_asked_for_one_product(server, tmp_path):
    for _ in range(2):
        (credit,) = fetched(tmp_path, climate="open-meteo", start="2016-12-01").credits
        assert "ERA5 reanalysis" in credit["attribution"] and "warning" not in credit
    (asked,) = server.asked
    assert dict(parse_qsl(asked))["models"] == "era5"


@pytest.mark.parametrize(
    ("first", "start", "last", "products", "warned"),
    [
        ("2003-12-03", "2004-01-01", "2004-03-01", "blend of ERA5 and ERA5-Land$", False),
        ("2016-11-02", "2016-12-01", "2017-01-30", "ECMWF IFS in 2017", True),
        ("2016-12-03", "2017-01-01", "2017-03-02", "ECMWF IFS in 2017", True),
        ("2017-12-03", "2018-01-01", "2018-03-02", "blend of ECMWF IFS", False),
    ],
)
def test_a_cached_blend_keeps_its_results_and_is_credited_as_one(
    server, tmp_path, caplog, first, start, last, products, warned
):
    left_by_the_first_release(server, tmp_path / "cache", first, last)
    got = fetched(tmp_path, climate="open-meteo", start=start)
    assert server.asked == [] and set(got.observed["temperature"]) == {31.5}
    (credit,) = got.credits
    assert re.search(products, credit["attribution"]) and "models" not in credit["address"]
    assert ("warning" in credit) == ("step in the series" in caplog.text) == warned


def test_a_studys_own_blend_outlives_the_cache(server, tmp_path):
    copy = left_by_the_first_release(server, tmp_path, "2003-12-03", "2004-03-01")
    body = copy.read_bytes()
    assert fetch.intact(copy) is None
    fetch.download(request_for(climate="open-meteo"), tmp_path / "cache", copy)
    assert server.asked == [] and fetch.intact(copy).body == body
    assert "blend" in fetch.intact(copy).record.attribution


@pytest.mark.parametrize(
    ("climate", "spoil", "message"),
    [
        ("open-meteo", nulls(T, R), "only nulls for temperature and rain; check `latitude`"),
        ("open-meteo", nulls(R), "only nulls for rain"),
        ("open-meteo", nulls(T), "only nulls for temperature;"),
        ("nasa-power", lambda text: re.sub(r",[\d.]+\r", ",-999.0\r", text), "only nulls for rain"),
        ("url", nulls(T, R), "only nulls; check `url`"),
    ],
)
def test_a_reply_of_nulls_is_never_kept(server, tmp_path, climate, spoil, message):
    if climate == "url":
        climate = {"url": request_for(climate="open-meteo").address}
    server.faults.append(spoil)
    with pytest.raises(InputError, match=message):
        fetched(tmp_path, climate=climate)
    assert nothing_kept(tmp_path)
    assert fetched(tmp_path, climate=climate).forcing


@pytest.mark.parametrize(
    ("spoil", "on"),
    [(nulls(T, R), "2025-01-01"), (nulls(R), "2025-01-01"), (nulls(T, last=3), "2004-03-04")],
)
def test_cached_nulls_are_discarded(server, tmp_path, spoil, on):
    left_by_the_first_release(server, tmp_path / "cache", "2003-12-03", "2004-03-01", spoil, on)
    server.faults.append((400, "No"))
    with pytest.raises(InputError, match="400"):
        fetched(tmp_path, climate="open-meteo")
    assert nothing_kept(tmp_path)
    assert "models=era5" in fetched(tmp_path, climate="open-meteo").credits[0]["address"]


def test_a_lagging_product_is_refused_with_its_last_day(server, tmp_path):
    server.faults.append(nulls(R, last=4))
    start, so_far = (dt.date.today() - dt.timedelta(days) for days in (62, 6))
    with pytest.raises(InputError, match=f"only up to {so_far}; shorten `days`"):
        fetched(tmp_path, climate="open-meteo", start=str(start))


def too_many(reason):
    return 429, json.dumps({"error": True, "reason": reason})


def test_the_minutes_limit_is_waited_out(server, tmp_path, caplog):
    server.faults += [too_many("Minutely API request limit exceeded.")] * 2
    assert fetched(tmp_path, climate="open-meteo").forcing
    assert server.waits == [61, 61]
    assert "limit for one minute is reached. Trying again in 61 s" in caplog.text


@pytest.mark.parametrize("reason", ["Too many concurrent requests", "", "Minutely limit"])
def test_a_429_that_persists_is_given_over_a_minute(server, tmp_path, reason):
    server.faults += [too_many(reason)] * 9
    with pytest.raises(InputError, match="in 4 tries"):
        fetched(tmp_path, climate="open-meteo")
    assert sum(server.waits) > 61


@pytest.mark.parametrize(
    ("limit", "now", "then"),
    [
        ("Hourly", "14:20:00", "15:01 UTC on 2025-12-31"),
        ("Hourly", "23:59:30", "00:01 UTC on 2026-01-01"),
        ("Hourly", "14:00:10", "14:01 UTC on 2025-12-31"),
        ("Daily", "03:00:00", "00:01 UTC on 2026-01-01"),
    ],
)
def test_a_longer_limit_stops_at_once(server, tmp_path, limit, now, then):
    server.now = dt.datetime.fromisoformat(f"2025-12-31T{now}Z").timestamp()
    server.faults.append(too_many(f"{limit} API request limit exceeded."))
    with pytest.raises(InputError, match=f"{limit.lower()} limit.*Run again after {then}"):
        fetched(tmp_path, climate="open-meteo")
    assert (len(server.asked), server.waits) == (1, [])


@pytest.mark.parametrize("lengths", [[1825] * 200, [30, 14600, 365, 25000, 7300] * 8])
def test_no_minute_holds_more_calls_than_the_limit(server, lengths):
    requests = {
        n: request_for(climate="open-meteo", start="1950-01-01", days=n) for n in {*lengths}
    }
    sent = []
    for days in lengths:
        with limits.turn(requests[days]):
            sent.append((time.time(), max(1, (days + 30) / 70)))
    assert max(sum(n for t, n in sent if 0 <= t - since <= 60) for since, _ in sent) < 600
    assert sum(server.waits) < 2 * 60 * sum(n for _, n in sent) / 600


def test_processes_share_the_pace_and_cached_replies_do_not_wait(server, tmp_path, caplog):
    caplog.set_level(logging.INFO)
    fetched(tmp_path, climate="open-meteo")
    heavy = fetch.Request("climate", "open-meteo", server.url, "", None, "1900-01-01", "2020-01-01")
    code = (
        "import time; time.sleep = print\n"
        "from vectorsweep._inputs.remote.limits import Request, turn\n"
        f"time.time = lambda: {server.now}\nwith turn({heavy!r}): pass"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "61\n"
    server.waits.clear()
    fetched(tmp_path, climate="open-meteo")
    assert server.waits == []
    fetched(tmp_path, climate="open-meteo", days=61)
    assert server.waits == [61] and "under the minute's limit" in caplog.text


def test_requests_at_once_are_all_counted(server):
    request = request_for(climate="open-meteo", days=1825)

    def send(_):
        with limits.turn(request):
            pass

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(send, range(43)))
    assert server.waits == [61, 61]


def test_pacing_survives_a_damaged_file_and_a_clock_set_back(server, tmp_path):
    fetched(tmp_path, climate="open-meteo")
    (ledger,) = (limits.user_cache() / "pace").glob("*.json")
    for days, text in enumerate(["[[1", '{"a": 1}', f"[[{server.now + 9999}, 600]]"], 30):
        ledger.write_text(text)
        fetched(tmp_path, climate="open-meteo", days=days)
    assert server.waits == [61]


@pytest.mark.parametrize(
    "refusal", [FORBIDDEN, (401, ""), (503, ""), (200, "<html>Checking your browser</html>")]
)
def test_the_aggregates_reply_is_cached_in_sidras_place(server, tmp_path, refusal):
    server.sidra_refuses = refusal
    first = fetched(tmp_path, population="ibge")
    server.asked.clear()
    assert fetched(tmp_path, population="ibge").credits == first.credits
    assert server.asked == []


@pytest.mark.parametrize(
    ("base_url", "sidra", "aggregates", "expected"),
    [
        (None, "", "", "https://servicodados.ibge.gov.br"),
        ("https://apisidra.ibge.gov.br/values", "", "", "https://servicodados.ibge.gov.br"),
        (None, "http://a.test/ibge/values/", "", "http://a.test/ibge"),
        ("http://b.test", "http://a.test", "", "http://b.test"),
        ("http://b.test", "", "http://c.test/api/v3/agregados", "http://c.test"),
        (None, "", "http://c.test", "http://c.test"),
    ],
)
def test_where_the_fallback_would_go(monkeypatch, base_url, sidra, aggregates, expected):
    monkeypatch.setenv("VECTORSWEEP_IBGE_URL", sidra)
    monkeypatch.setenv("VECTORSWEEP_IBGE_AGGREGATES_URL", aggregates)
    request = request_for(population={"source": "ibge", "base_url": base_url})
    assert request.fallback.startswith(f"{expected}/api/v3/agregados/202/periodos/2000|2010/")


def test_the_aggregates_api_on_its_own(server, tmp_path):
    population = {"source": "ibge", "base_url": f"{server.url}/api/v3/agregados"}
    with pytest.raises(InputError, match="no rows for it; check `geocode`"):
        fetched(tmp_path, population=population, place={"geocode": "1399999"})
    assert nothing_kept(tmp_path)
    assert fetched(tmp_path, population=population, start="2000-01-01").parameters["N"] == 1405835
    assert not any("/values/" in path for path in server.asked)


@pytest.mark.parametrize(
    ("start", "zone", "tables"),
    [
        ("2005-01-01", "urban", ["202"]),
        ("2016-01-01", "rural", ["202", "9923"]),
        ("2023-01-01", "total", ["202", "4709", "6579"]),
    ],
)
def test_the_advice_for_fetching_by_hand_gives_the_same_people(
    server, tmp_path, start, zone, tables
):
    study = {"start": start, "population": {"source": "ibge", "zone": zone}}
    server.faults += [FORBIDDEN, (404, "Gone")]
    with pytest.raises(InputError, match=r"403.*aggregates API failed too.*404") as raised:
        fetched(tmp_path, **study)
    saves = re.findall(r"(http\S+) as (ibge-(\d+)\.json)", str(raised.value))
    assert [table for *_, table in saves] == tables
    assert f"path: [{', '.join(file for _, file, _ in saves)}]" in str(raised.value)
    for address, file, _ in saves:
        with urlopen(address) as reply:
            (tmp_path / file).write_bytes(reply.read())
    population = {"path": [str(tmp_path / file) for _, file, _ in saves], "zone": zone}
    by_hand = fetched(tmp_path, start=start, population=population)
    assert by_hand.parameters == fetched(tmp_path, **study).parameters


@pytest.mark.parametrize("refusal", [None, FORBIDDEN])
@pytest.mark.parametrize(
    ("geocode", "zone", "start", "people"),
    [
        ("2903276", "rural", "2005-01-01", 8000),
        ("2903276", "total", "2005-01-01", 14000),
        ("1504752", "urban", "2016-01-01", 9000),
        ("1504752", "total", "2016-01-01", 23000),
    ],
)
def test_a_census_before_the_founding_is_no_count(
    server, tmp_path, refusal, geocode, zone, start, people
):
    server.sidra_refuses = refusal
    population = {"source": "ibge", "zone": zone, "geocode": geocode}
    with pytest.raises(InputError, match=r"1 January 20\d\d only"):
        fetched(tmp_path, start=start, population=population)
    held = fetched(tmp_path, start=start, population=population | {"extrapolate": "constant"})
    assert held.parameters == {"N": people}


@pytest.mark.parametrize("refusal", [None, FORBIDDEN])
def test_a_dash_in_a_wholly_urban_municipality_is_zero(server, tmp_path, refusal):
    server.sidra_refuses = refusal
    population = {"source": "ibge", "zone": "rural", "geocode": "3205309"}
    assert fetched(tmp_path, start="2005-01-01", population=population).parameters == {"N": 500}


@pytest.mark.parametrize("which", ["address", "fallback"])
def test_a_reply_saved_by_hand_has_no_count_before_the_founding(server, tmp_path, which):
    request = request_for(population={"source": "ibge", "geocode": "2903276"})
    with urlopen(getattr(request, which)) as reply:
        (saved := tmp_path / "saved.json").write_bytes(reply.read())
    population = {"path": str(saved), "zone": "rural", "extrapolate": "constant"}
    got = inputs(place={"municipality": "Barrocas", "state": "BA"}, population=population)
    assert got.parameters == {"N": 8000}
