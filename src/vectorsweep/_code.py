"""Checksums of just the code behind a result: a module and all that it imports, as syntax.

So comments, docstrings, layout, unrelated modules and an editor's spare files change none.
"""

import ast
import hashlib
import json
import os
import sys
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from vectorsweep._bundled import PACKAGE
from vectorsweep._files import digest, user_cache, write_atomic

EVERYTHING = "*"
_LIBRARIES = {"numpy", "scipy", "llvmlite", "pandas", "SALib", "emcee", "matplotlib"}
"""Those whose version can change a number or a figure."""
_DATA = (".html", ".css", ".js", ".toml")


class _Module(NamedTuple):
    syntax: str
    uses: list[str]
    """What it imports, and the files beside it that it names."""


def _name(path: Path) -> str:
    name = ".".join(path.relative_to(PACKAGE.parent).parts)
    return name.removesuffix(".py").removesuffix(".__init__")


def _read(path: Path, source: bytes) -> _Module:
    try:
        tree = ast.parse(source) if path.suffix == ".py" else None
    except (SyntaxError, ValueError):
        tree = None
    if tree is None:
        return _Module(hashlib.sha256(source).hexdigest(), [])
    uses, words, todo = [], [], list[object]([tree])
    while todo:  # one pass, in half the time of ast.walk and ast.dump
        node = todo.pop()
        if type(node) is list:
            kept = [x for x in node if not (type(x) is ast.Expr and _is_text(x.value))]
            words.append(f"[{len(kept)}")
            todo += kept
        elif type(node) is ast.Constant:
            words.append(repr([node.value]))
            if isinstance(node.value, str) and node.value[1:].endswith(_DATA):
                uses.append(f"{_name(path.parent)}.{node.value}")
        elif type(node) is ast.Name:
            words.append(f"${node.id}")
        elif isinstance(node, ast.AST):
            words.append(type(node).__name__)
            todo += [getattr(node, field, None) for field in node._fields]
            if type(node) is ast.Import:
                uses += [alias.name for alias in node.names]
            elif type(node) is ast.ImportFrom:
                uses += [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            words.append(repr(node))
    return _Module(hashlib.sha256(" ".join(words).encode()).hexdigest(), uses)


def _is_text(node: ast.expr) -> bool:
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


@cache
def _modules() -> dict[str, _Module]:
    """Parsing takes half a second, so its result is kept under a checksum of the bytes."""
    sources = {
        path: path.read_bytes()
        for path in sorted(PACKAGE.rglob("*"))
        if path.suffix in (".py", *_DATA) and path.stem.isidentifier()
        if "_shipped" not in path.relative_to(PACKAGE).parts
    }
    sums = {_name(path): hashlib.sha256(source).hexdigest() for path, source in sources.items()}
    kept = user_cache() / "code" / f"{digest([sums, sys.version])}.json"
    with suppress(OSError, ValueError, TypeError, KeyError):
        stored = json.loads(kept.read_bytes())
        return {name: _Module(*stored[name]) for name in sums}
    modules = {_name(path): _read(path, source) for path, source in sources.items()}
    with suppress(OSError):
        write_atomic(kept, json.dumps(modules))
    return modules


def covered(*roots: str) -> set[str]:
    """These modules, and the modules, files and libraries that they use."""
    modules, found = _modules(), set()
    todo = list(modules if EVERYTHING in roots else roots)
    while todo:
        name = todo.pop()
        while name not in modules and "." in name:
            name = name.rpartition(".")[0]
        if name not in found and (name in modules or name in _LIBRARIES):
            found.add(name)
            todo += modules[name].uses if name in modules else []
    return found


@cache
def library_versions() -> dict[str, str]:
    return {name: version(name) for name in _LIBRARIES}


@cache
def code_digest(*roots: str) -> str:
    modules = _modules()
    return digest(
        {n: modules[n].syntax if n in modules else library_versions()[n] for n in covered(*roots)}
    )


_seen: list[list[tuple[int, int]]] = []


def notice_edits() -> None:
    """In a process that outlives a job: forget the checksums if any file has changed."""
    files = (f"{folder}/{x}" for folder, _, names in os.walk(PACKAGE) for x in names)
    stats = (os.lstat(file) for file in files if file.endswith((".py", *_DATA)))
    if [now := [(x.st_mtime_ns, x.st_size) for x in stats]] != _seen:
        _seen[:] = [now]
        _modules.cache_clear()
        code_digest.cache_clear()
