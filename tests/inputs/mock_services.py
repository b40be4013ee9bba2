"""A server on the loopback interface that answers in the forms of the services."""

import datetime as dt
import json
import re
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote, urlsplit

from inputs.samples import record

CENSUS = {2000: (1396768, 9067), 2010: (1792881, 9133), 2022: (2040000, 23689)}
ESTIMATES = {2009: 1738641, 2021: 2255903, 2024: 2279686}
# Made-up counts. A sign stands for a census before the municipality was founded.
TOWNS = {
    "1302603": ("Manaus", "AM", CENSUS),
    "2903276": ("Barrocas", "BA", {2000: "-", 2010: (6000, 8000), 2022: (7200, 8600)}),
    "1504752": ("Mojuí dos Campos", "PA", {2000: "...", 2010: "-", 2022: (9000, 14000)}),
    "3205309": ("Vitória", "ES", {2000: (290000, 1000), 2010: (320000, 0), 2022: (322000, 0)}),
}


def _days(first, last):
    first, last = dt.date.fromisoformat(first), dt.date.fromisoformat(last)
    return record(str(first), (last - first).days + 1)


def open_meteo(query):
    assert query["daily"] == "temperature_2m_mean,precipitation_sum"
    days, temperature, rain = zip(*_days(query["start_date"], query["end_date"]), strict=True)
    units = {"time": "iso8601", "temperature_2m_mean": "°C", "precipitation_sum": "mm"}
    daily = dict(zip(units, (list(map(str, days)), temperature, rain), strict=True))
    return json.dumps({"latitude": float(query["latitude"]), "daily_units": units, "daily": daily})


def nasa_power(query):
    assert (query["parameters"], query["format"]) == ("T2M,PRECTOTCORR", "csv")
    lines = [
        "-BEGIN HEADER-",
        f"Location: latitude  {query['latitude']}   longitude {query['longitude']}",
        "The value for missing source data: -999",
        "T2M             MERRA-2 Temperature at 2 Meters (C)",
        "PRECTOTCORR     MERRA-2 Precipitation Corrected (mm/day)",
        "-END HEADER-",
        "YEAR,DOY,T2M,PRECTOTCORR",
        *(f"{d.year},{int(f'{d:%j}')},{t},{r}" for d, t, r in _days(query["start"], query["end"])),
    ]
    return "\r\n".join(lines) + "\r\n"


def _counts(table, geocode, years, zones):
    if table == "6579":
        return [(year, "Total", count) for year, count in ESTIMATES.items()]
    counts = []
    for year in map(int, years):
        census = TOWNS[geocode][2].get(year, "...")
        values = [census] * 3 if isinstance(census, str) else [sum(census), *census]
        named = zip(("Total", "Urbana", "Rural"), values, strict=True)
        counts += [(year, zone, value or "-") for zone, value in named][: 3 if zones else 1]
    return counts


def aggregates(path, query):
    form = r"/api/v3/agregados/(\d+)/periodos/(all|[\d|]+)/variaveis/(93|9324)"
    table, years, variable = re.fullmatch(form, unquote(path)).groups()
    (geocode,) = re.fullmatch(r"N6\[(\d{7})\]", query["localidades"]).groups()
    chosen = query.get("classificacao")
    assert chosen == {"202": "1[0,1,2]|2[0]", "9923": "1[all]"}.get(table)
    if geocode not in TOWNS:
        return "[]"
    counts = _counts(table, geocode, years.split("|"), chosen)
    place = {"id": geocode, "nivel": {"id": "N6"}, "nome": " - ".join(TOWNS[geocode][:2])}
    results = []
    for n, zone in enumerate(["Total", "Urbana", "Rural"] if chosen else ["Total"]):
        classes = [{"id": "1", "nome": "Situação do domicílio", "categoria": {n: zone}}]
        classes += [{"id": "2", "nome": "Sexo", "categoria": {0: "Total"}}] * (table == "202")
        series = {"localidade": place, "serie": {y: str(v) for y, z, v in counts if z == zone}}
        results.append({"classificacoes": classes if chosen else [], "series": [series]})
    about = {"id": variable, "variavel": "População residente", "unidade": "Pessoas"}
    return json.dumps([about | {"resultados": results}])


def sidra(path):
    parts = path.split("/")[2:]
    query = dict(zip(parts[::2], parts[1::2], strict=True))
    name, state, _ = TOWNS[query["n6"]]
    counts = _counts(query["t"], query["n6"], query["p"].split(","), "c1" in query)
    rows = [
        {"Município (Código)": query["n6"], "Município": f"{name} ({state})"}
        | ({"Situação do domicílio": zone} if "c1" in query else {})
        | {"Variável": "População residente", "Ano (Código)": str(year), "Ano": str(year)}
        for year, zone, _ in counts
    ]
    keys = {label: f"D{n}{'C' if 'Código' in label else 'N'}" for n, label in enumerate(rows[0])}
    labels = {"NC": "Nível Territorial (Código)", "MN": "Unidade de Medida", "V": "Valor"}
    return json.dumps(
        [labels | {key: label for label, key in keys.items()}]
        + [
            {"NC": "6", "MN": "Pessoas", "V": str(count)} | {keys[k]: v for k, v in row.items()}
            for row, (_, _, count) in zip(rows, counts, strict=True)
        ]
    )


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, address = self.server, urlsplit(self.path)
        server.asked.append(self.path)
        fault = server.faults.pop(0) if server.faults else None
        if isinstance(fault, tuple):
            return self.answer(*fault)
        if fault == "silence":
            return server.closing.wait(5)
        query = dict(parse_qsl(address.query))
        if address.path == "/v1/archive":
            text = open_meteo(query)
        elif address.path == "/api/temporal/daily/point":
            text = nasa_power(query)
        elif address.path.startswith("/api/v3/agregados/"):
            text = aggregates(address.path, query)
        elif address.path.startswith("/values/"):
            if server.sidra_refuses:
                return self.answer(*server.sidra_refuses)
            text = sidra(address.path)
        elif address.path in server.files:
            text = server.files[address.path]
        else:
            return self.answer(404, "Not found")
        if fault == "cut":
            return self.answer(200, text[:-9], {"Content-Length": len(text.encode())})
        if fault == "cut, with no length":
            return self.answer(200, text[:-9], {"Content-Length": None})
        return self.answer(200, fault(text) if fault else text)

    def answer(self, status, text, headers=None):
        self.send_response(status)
        for key, value in ({"Content-Length": len(text.encode())} | (headers or {})).items():
            if value is not None:
                self.send_header(key, str(value))
        self.end_headers()
        self.wfile.write(text.encode())

    def log_message(self, *_):
        pass


@contextmanager
def serving():
    """Each entry of `faults` spoils one reply; `asked` lists the requests."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.asked, server.faults, server.files = [], [], {}
    server.sidra_refuses = None
    server.closing = threading.Event()
    server.url = f"http://127.0.0.1:{server.server_port}"
    thread = threading.Thread(target=server.serve_forever, args=(0.01,))
    thread.start()
    try:
        yield server
    finally:
        server.closing.set()
        server.shutdown()
        thread.join()
        server.server_close()
