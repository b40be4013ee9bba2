"""Where YAML reads something other than was meant, the message gives that as the cause."""

import time

import pytest

from vectorsweep import InputError
from vectorsweep._pipeline.study import Study
from vectorsweep._study.document import read_document
from vectorsweep._study.study import parse


def read(folder, text):
    (path := folder / "study.yaml").write_text(f"model: sir\n{text}\n", "utf-8")
    return parse(Study, read_document(path), folder)


def nested(form, first="{k: 1}", levels=9):
    aliases = (", ".join([f"*a{n}"] * 9) for n in range(levels))
    lines = (f"a{n}: &a{n} {form % each}" for n, each in enumerate(aliases, 1))
    return "\n".join([f"a0: &a0 {first}", *lines])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (nested("{<<: [%s]}"), "repeats too much"),
        (nested("{<<: [%s]}", "{}"), "repeats too much"),
        (nested("{<<: [%s]}").replace(", *", "], <<: [*"), "repeats too much"),
        (nested("[%s]"), "repeats too much"),
        (nested("[%s]", "x" * 100_000, 4), "repeats too much"),
        ("parameters: &p {<<: *p}", "alias .* of itself"),
        ("parameters: &p {<<: [*p, *p], k: 1}", "alias .* of itself"),
        ("sweep: {k: &k [1, [*k]]}", "alias .* of itself"),
    ],
    ids=lambda value: value[:30],
)
def test_aliases_without_end_are_refused_at_once(tmp_path, text, message):
    began = time.process_time()
    with pytest.raises(InputError, match=rf"line \d+: .*{message}"):
        read(tmp_path, text)
    assert time.process_time() - began < 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("parameters:\n  k: 0,5", r"line 3: parameters\.k: .* comma.* as in 0\.5"),
        ("sweep:\n  k: -1,5e-3", r"comma.* as in -1\.5e-3"),
        ("sweep:\n  k: 1, 2, 3", "comma.* in brackets"),
        ("sweep:\n  k:\n  - 1/2,5", r"as in 1/2\.5"),
        ("parameters:\n  N: 1.234,5", "no thousands marks"),
        ("parameters: {k: 0,5}", r"line 2: parameters\.k: .* splits 0,5 .* as in 0\.5"),
        ("parameters: {N: 1,000,000}", "no thousands marks"),
        ("sweep:\n  k: {from: 0,5, to: 1,5, count: 3}", r"sweep\.k\.from: .* as in 0\.5"),
        ("scenarios: {low: {m: 2, k: -0,25}}", r"low\.k: .* as in -0\.25"),
        ("sweep: {k: [0,5, 1,5]}", r"0,5 is two.* as in 0\.5"),
        ("sweep: {k: [0,5; 1,5]}", r"0,5 is two"),
        ("sensitivity: {bounds: {k: [0,5, 10]}}", r"0,5 is two"),
    ],
)
def test_a_decimal_comma(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


@pytest.mark.parametrize(
    "path",
    [
        r"C:\Users\x",
        r"C:\data\t.csv",
        r"data\new\table.csv",
        r"data\01.csv",
        r"runs\x2020.csv",
        r"\\server\new\a.csv",
        "runs\\new\\",
    ],
)
@pytest.mark.parametrize("form", ['points: "%s"', 'climate: {source: file, path: "%s"}'])
def test_a_windows_path_in_double_quotes(tmp_path, form, path):
    with pytest.raises(InputError, match=r"line 2: .*double quotes.* forward slashes") as caught:
        read(tmp_path, form % path)
    assert str(caught.value).isprintable()


def test_a_windows_path_without_them(tmp_path):
    with pytest.raises(InputError, match="Separate folders with /"):
        read(tmp_path, r"points: data\new.csv")


def test_what_only_looks_like_these_is_valid(tmp_path):
    study = read(
        tmp_path,
        r"""
title: "Two\nlines, S\u00e3o"
sweep: {k: [0,5], m: [1,2, 3]}
parameters: &p {k: 1,m: 2}
scenarios: {a: &a {k: 3, N: 4}, b: {<<: [*p, *a], m: 5}, c: {},2030}""",
    )
    assert study.title == "Two\nlines, São"
    assert [axis.values for axis in study.sweep.values()] == [[0, 5], [1, 2, 3]]
    assert (study.scenarios["b"], study.scenarios["2030"]) == ({"k": 1, "N": 4, "m": 5}, {})
