"""`vectorsweep init`: a folder in which `snakemake --cores N` works."""

import json
import os
import re
import shlex
from pathlib import Path

from vectorsweep._bundled import ROOT
from vectorsweep._errors import InputError, suggest
from vectorsweep._pipeline.study import Study
from vectorsweep._study.forms import json_schema

_SCHEMA = "study.schema.json"


def _example(name: str) -> dict[str, bytes]:
    """An example as study.yaml, and the files that it names."""
    folder = ROOT / "config" / "studies"
    known = sorted(path.stem for path in folder.glob("*.yaml"))
    if name not in known:
        raise InputError(f"There is no example {name!r}. {suggest(name, known)}")
    text = (folder / f"{name}.yaml").read_text("utf-8")
    named = re.findall(r"(\.\./\.\./data/[\w.]+|\./\w+\.py)", text)
    files = {path.removeprefix("../../"): (folder / path).read_bytes() for path in named}
    return files | {"study.yaml": text.replace("../../data/", "data/").encode()}


def run(folder: Path, example: str | None) -> None:
    files = {path.name: path.read_bytes() for path in ROOT.glob("workflow/template/*")}
    for path in (*ROOT.glob("profiles/*/*.yaml"), *ROOT.glob("workflow/profiles/*/*.yaml")):
        profile = path.read_bytes().replace(b"workflow/profiles", b"profiles")
        files["/".join(path.parts[-3:])] = profile
    files |= _example(example) if example else {}
    files["study.yaml"] = (
        f"# yaml-language-server: $schema={_SCHEMA}\n".encode() + files["study.yaml"]
    )
    files[_SCHEMA] = schema_text().encode()
    taken = sorted(name for name in files if os.path.lexists(folder / name))
    if taken:
        raise InputError(
            f"{folder} already has {', '.join(taken)}. Nothing was written; choose another folder."
        )
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with (folder / name).open("xb") as stream:
            stream.write(content)
    print(f"Wrote {folder / 'study.yaml'}. Edit it, then run:")
    print(f"  cd {shlex.quote(str(folder))} && snakemake --cores 2")


def schema_text() -> str:
    return json.dumps(json_schema(Study), indent=1, ensure_ascii=False) + "\n"
