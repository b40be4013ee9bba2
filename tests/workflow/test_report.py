"""The report in a real browser, the size of a phone."""

import json
import time

from workflow.browser import chromium

HOSTILE = "</script><img src=x onerror=\"document.title='run'\"> $5 & {{ 7*7 }} $\\frac"
STUDY = {
    "model": "malaria_sir_sei",
    "title": HOSTILE,
    "days": 400,
    "freeze_day": 0,
    "sweep": {"k": [0, 5, 10], "A": [-217.925, 12.5, 20]},
    "scenarios": {HOSTILE: {"k": 5}, "_plain": {}},
    "baseline": HOSTILE,
    "figures": {"dpi": 60},
}
RIGHT_ARROW = "\ue014"


def test_findings_warnings_explorer_and_users_text(workflow):
    said = workflow.write(json.dumps(STUDY)).run()
    assert said.rstrip().endswith(f"Report: {workflow.results / 'report.html'}")
    assert said.count("25 years") == 1

    with chromium(width=360) as send:

        def ask(expression):
            return send("execute/sync", script=f"return {expression}", args=[])

        send("url", url=(workflow.results / "report.html").as_uri())
        assert ask("document.title") == ask("document.querySelector('h1').textContent") == HOSTILE
        findings = ask("document.querySelector('main > section').innerText")
        for words in ("k = 1.01 under the changing seasons", "3 of the sweep's 9 points", HOSTILE):
            assert words in findings
        assert "k: deforestation" in findings
        assert ask("[...document.images].every(image => image.naturalWidth > 0)")
        assert ask("document.images.length") == len(list(workflow.results.glob("figures/*.pdf")))
        assert ask("performance.getEntriesByType('resource').length") == 0
        assert ask("document.documentElement.scrollWidth") <= 360

        reading = "document.getElementById('reading').textContent"
        curve = "document.querySelector('.curve').getAttribute('d')"
        before = ask(curve)
        assert ask(reading).endswith("(r0_frozen) is 1 at k = 0.718.")
        (slider,) = send("element", using="css selector", value="#sliders input").values()
        send(f"element/{slider}/value", text=RIGHT_ARROW)
        assert ask(reading).endswith("(r0_frozen) is 1 at k = 0.455.")
        assert ask(curve) != before
        assert "the scenarios avert" in ask("answer.innerText")
        assert ask("document.images[0].alt") == "Cases averted"
        assert ask(
            "[...document.querySelectorAll('nav a')].every(a => document.querySelector(a.hash))"
        )
        saved = workflow.folder / "saved"
        behaviour = {"behavior": "allow", "downloadPath": str(saved)}
        send("goog/cdp/execute", cmd="Browser.setDownloadBehavior", params=behaviour)
        for name in ("seasonal_attractor.csv", "time_series_people.csv"):
            ask(f"document.querySelector('a[download=\"{name}\"]').click()")
            deadline = time.monotonic() + 30
            while not (saved / name).exists() and time.monotonic() < deadline:
                time.sleep(0.05)
            assert (saved / name).read_bytes() == (
                workflow.results / "figure_data" / name
            ).read_bytes()
        assert send("se/log", type="browser") == []

    archive = workflow.folder / "archive.html"
    workflow.run(flags=["--report", str(archive)])
    assert "bifurcation.png" in archive.read_text("utf-8")
