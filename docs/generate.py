"""Rewrites the files that are made from the code: python docs/generate.py"""

from vectorsweep._bundled import ROOT
from vectorsweep._cli.init import schema_text
from vectorsweep._cli.models import describe
from vectorsweep._models.loading import built_in, view

_OPENING = (
    "# Parameters\n\nMade from the [models'](models.md) declarations by `docs/generate.py`.\n"
)


def generated() -> dict[str, str]:
    tables = (f"\n## {name}\n\n{describe(view(name))}\n" for name in built_in())
    return {
        "docs/parameters.md": _OPENING + "".join(tables),
        "config/study.schema.json": schema_text(),
    }


if __name__ == "__main__":
    for path, text in generated().items():
        (ROOT / path).write_text(text, encoding="utf-8")
