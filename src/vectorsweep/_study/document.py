"""YAML as plain text, lists and mappings, with the line that each came from."""

import codecs
import re
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml

from vectorsweep._errors import InputError
from vectorsweep._study.fields import without_comma

Place = tuple[str | int, ...]
LARGEST_FILE = 2**22
_MOST_VALUES, _DEEPEST = 500_000, 16
_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (b"\xff\xfe", "utf-16"), (b"\xfe\xff", "utf-16"))
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]")
"""More accents in a row than Western words have, or UTF-8 among bytes that are not."""
_SPLIT_NUMBER = re.compile(r"[-+−\d./]*\d,\d+(?:[eE][-+]?\d+)?")
_BACKSLASHES = (
    "Between double quotes a backslash begins an escape such as \\n, which spoils a Windows path. "
    "Write the path with forward slashes."
)


@dataclass
class Document:
    name: str
    content: Any = None
    lines: dict[Place, int] = field(default_factory=dict)
    hints: dict[Place, str] = field(default_factory=dict)
    """Where YAML may have read something other than was meant. Said only if that place is wrong."""

    def describe(self, place: Place, problem: str) -> str:
        """A message that starts with the file, the line and the key."""
        outwards = [place[:length] for length in range(len(place), 0, -1)]
        line = next((f", line {self.lines[at]}" for at in outwards if at in self.lines), "")
        key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place)
        hint = "".join(f" {self.hints[at]}" for at in outwards if at in self.hints)
        return f"{self.name}{line}: {key.lstrip('.') + ': ' if place else ''}{problem}{hint}"

    def error(self, place: Place, problem: str) -> InputError:
        return InputError(self.describe(place, problem))


def read_document(path: Path) -> Document:
    document = Document(str(path))
    try:
        with path.open("rb") as stream:
            raw = stream.read(LARGEST_FILE + 1)
    except OSError as error:
        raise document.error((), f"cannot be read: {error.strerror}. Check the path.") from None
    if len(raw) > LARGEST_FILE:
        raise document.error((), "is over 4 MiB. Put long lists of values in a `points` table.")
    try:
        nodes = [n for n in yaml.compose_all(_decode(raw, path), yaml.SafeLoader) if n.value != ""]
    except yaml.MarkedYAMLError as error:
        raise _not_yaml(error, path) from None
    except (yaml.YAMLError, UnicodeError, RecursionError):
        raise document.error((), "is not a YAML text file. Save it as UTF-8.") from None
    except InputError:
        raise
    except (ValueError, OverflowError):  # an escape for a character that does not exist
        raise document.error((), f"not valid YAML. {_BACKSLASHES}") from None
    if len(nodes) != 1 or not isinstance(nodes[0], yaml.MappingNode):
        raise document.error(
            (), "a study is one block of keys. Start with `model: malaria_sir_sei`."
        )
    _size(nodes[0], {}, document)
    document.content = _plain(nodes[0], (), document)
    return document


def _not_yaml(error: yaml.MarkedYAMLError, path: Path) -> InputError:
    mark = error.problem_mark or error.context_mark
    advice = "Check the indentation and brackets there, and quote text that holds a colon."
    if "\\t" in str(error.problem):
        advice = "Indent with spaces, not tabs."
    elif "quoted scalar" in str(error.context) and (opening := error.context_mark):
        quoted = (opening.buffer or "")[opening.pointer :].partition("\n")[0]
        if quoted.startswith('"') and "\\" in quoted:
            mark, advice = opening, _BACKSLASHES
    where = f"{path}, line {mark.line + 1}" if mark else path
    return InputError(f"{where}: not valid YAML: {error.problem}. {advice}")


def _decode(raw: bytes, path: Path) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return raw.decode(encoding)
    try:
        text = raw.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        if _NOT_WESTERN.search(raw):
            line = raw.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{path}, line {line}: the text's encoding cannot be told. Save the file as UTF-8."
            ) from None
        text = raw.decode("windows-1252")
    return text.replace("\N{NO-BREAK SPACE}", " ").rstrip("\x1a")


def _size(node: yaml.Node, sizes: dict[yaml.Node, int | None], document: Document) -> int:
    """How many values a node stands for once its aliases are written out; long text counts more.

    Each node is measured once, so that what would take for ever to write out is refused at once.
    """
    if isinstance(node, yaml.ScalarNode):
        return 1 + len(node.value) // 64
    where = f"{document.name}, line {node.start_mark.line + 1}"
    if node not in sizes:
        sizes[node] = None
        if isinstance(node, yaml.SequenceNode):
            parts = [_size(item, sizes, document) for item in node.value]
        else:
            parts = [
                _size(key, sizes, document) - 1 + _size(value, sizes, document)
                for key, value in node.value
            ]
        sizes[node] = 1 + sum(parts)
    if (size := sizes[node]) is None:
        raise InputError(f"{where}: this block holds an alias (*) of itself. Remove the alias.")
    if size > _MOST_VALUES:
        raise InputError(
            f"{where}: this repeats too much: with its aliases (*) and merges (<<) it is over "
            f"{_MOST_VALUES:,} values. Use fewer, or put long lists in a `points` table."
        )
    return size


def _typed(first: yaml.Node, last: yaml.Node) -> str:
    """The file's text from one node to another."""
    return (first.start_mark.buffer or "")[first.start_mark.pointer : last.end_mark.pointer]


def _split_number(first: yaml.Node, second: yaml.Node) -> str | None:
    """The number that two neighbours in brackets would be, if their comma were a decimal mark."""
    scalars = isinstance(first, yaml.ScalarNode) and isinstance(second, yaml.ScalarNode)
    if scalars and second.start_mark.pointer == first.end_mark.pointer + 1:
        found = _SPLIT_NUMBER.search(_typed(first, second)[:100])
        return found[0] if found else None
    return None


def _plain(node: yaml.Node, place: Place, document: Document) -> Any:
    document.lines.setdefault(place, node.start_mark.line + 1)
    if len(place) > _DEEPEST:
        raise document.error(place[:1], "is nested too deeply. Write it out.")
    if isinstance(node, yaml.ScalarNode):
        if node.style == '"' and "\\" in _typed(node, node).replace("\\\\", ""):
            document.hints[place] = _BACKSLASHES
        return None if node.tag.endswith(":null") else node.value
    if isinstance(node, yaml.SequenceNode):
        if typed := next(filter(None, map(_split_number, node.value, node.value[1:])), None):
            document.hints[place] = (
                f"In brackets a comma separates values, so {typed} is two. Is it meant as one? "
                f"{without_comma(typed)}"
            )
        return [_plain(item, (*place, n), document) for n, item in enumerate(node.value)]
    own: dict[str, Any] = {}
    blocks: list[dict[str, Any]] = []
    for (key, value), (after, its_value) in pairwise(node.value):
        if its_value.value == "" and (typed := _split_number(value, after)):
            here = (*place, str(key.value))
            document.lines[here] = key.start_mark.line + 1
            raise document.error(
                here, f"in braces the comma splits {typed} in two. {without_comma(typed)}"
            )
    for key, value in node.value:
        line = key.start_mark.line + 1
        if not isinstance(key, yaml.ScalarNode):
            raise InputError(f"{document.name}, line {line}: a key must be a plain word.")
        if key.tag.endswith(":merge"):
            for source in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                block = _plain(source, (*place, key.value), document)
                if not isinstance(block, dict):
                    raise document.error((*place, key.value), "only a block of keys can be merged.")
                blocks.append(block)
            continue
        here = (*place, key.value)
        first, document.lines[here] = document.lines.get(here), line
        if key.value in own:
            raise document.error(here, f"given twice, first on line {first}. Remove one.")
        own[key.value] = _plain(value, here, document)
    return {key: value for block in (*reversed(blocks), own) for key, value in block.items()}
