"""An old report must not pass for current. Until there is a new one, it has another name."""

from vectorsweep._pipeline.layout import MANIFEST, REPORT
from vectorsweep._pipeline.ledger import Ledger

RENAMED = {"manifest": (MANIFEST, "run.outdated.json"), "report": (REPORT, "report.outdated.html")}
_BANNER = (
    b'<p class="warnings"><b>Outdated.</b> The study or its results have changed since this '
    b"report was made, and no run has finished since. Run snakemake again for a current one.</p>"
)


def retire(ledger: Ledger, stale: list[str]) -> None:
    """The step that makes the new file withdraws the old one, which is claimed in its name."""
    for step, (file, kept) in RENAMED.items():
        if step in stale and ledger.state(file) == "ours":
            content = (ledger.layout.root / file).read_bytes()
            with ledger.writing(kept, step, {}) as scratch:
                marked = content.replace(b"<body>", b"<body>" + _BANNER, file == REPORT)
                scratch.write_bytes(marked)
            ledger.withdraw(file)
