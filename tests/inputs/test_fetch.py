import datetime as dt
import hashlib
import json
import time
from email.utils import formatdate

import pytest
from inputs.mock_services import serving
from inputs.samples import csv, inputs, record, write
from numpy.testing import assert_allclose

from vectorsweep._errors import InputError
from vectorsweep._inputs.prepare import check, prepare
from vectorsweep._inputs.remote import fetch
from vectorsweep._inputs.remote.services import seven_digits
from vectorsweep._study.sources import Sources

PLACE = {"latitude": "-3.1", "longitude": "-60.02", "geocode": "130260"}
SERVICES = ["open-meteo", "nasa-power"]


@pytest.fixture
def server(monkeypatch):
    with serving() as running:
        for service in ("OPEN_METEO", "NASA_POWER", "IBGE"):
            monkeypatch.setenv(f"VECTORSWEEP_{service}_URL", running.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        running.waits = []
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
def test_ibge(server, tmp_path, start, options, people):
    got = fetched(tmp_path, start=start, population={"source": "ibge", **options})
    assert got.parameters == {"N": people}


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
