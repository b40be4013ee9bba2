"""Fetching through the real workflow, from a server on the loopback interface."""

import shutil

from inputs.mock_services import serving
from inputs.samples import record
from numpy.testing import assert_allclose

from vectorsweep._bundled import ROOT

CLIMATE = "inputs/climate.parquet"


def settings(server, folder):
    names = [f"VECTORSWEEP_{service}_URL" for service in ("OPEN_METEO", "NASA_POWER", "IBGE")]
    others = {"no_proxy": "127.0.0.1", "VECTORSWEEP_CACHE": str(folder / "cache")}
    return dict.fromkeys(names, server.url) | others


def test_the_example_fetches_through_faults_and_reruns_with_no_network(workflow, tmp_path):
    example = (ROOT / "config/studies/fetched_place.yaml").read_text("utf-8")
    workflow.write(example.replace("1100205", "1302603"))  # Manaus, which the server knows.
    with serving() as server:
        server.faults += [(429, "", {"Retry-After": 0}), "cut"]
        server.sidra_refuses = (403, "Forbidden")
        workflow.run(CLIMATE, env=settings(server, tmp_path))
    assert len(set(server.asked)) == 5
    assert sum("/agregados/" in path for path in set(server.asked)) == 2
    climate = workflow.table("inputs/climate")
    days = record("2014-12-03", 29 + 1826)
    assert_allclose(climate["temperature"], [t for _, t, _ in days[29:]])
    assert_allclose(climate["rainfall"][0], sum(rain for _, _, rain in days[:30]))
    population = workflow.table("inputs/population").set_index("year")["population"]
    assert population[2016] == (9133 + 23689) / 2

    shutil.rmtree(workflow.results)
    workflow.run(CLIMATE, env=settings(server, tmp_path))
    assert workflow.table("inputs/climate").equals(climate)


def test_an_error_page_stops_the_run_and_is_not_kept(workflow, tmp_path):
    workflow.write("""
        model: malaria_sir_sei
        climate: {source: nasa-power, latitude: -3.1, longitude: -60.02}
    """)
    with serving() as server:
        server.faults.append((200, "<html>Down for maintenance</html>"))
        said = workflow.run(CLIMATE, ok=False, env=settings(server, tmp_path))
    for words in ("NASA POWER weather at -3.1", "Down for maintenance", "source: file"):
        assert words in said
    assert not [*tmp_path.rglob("*.reply"), *tmp_path.rglob("*.parquet")]
