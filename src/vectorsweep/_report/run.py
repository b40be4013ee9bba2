"""What run.json holds."""

from pydantic import JsonValue

from vectorsweep._contract.records import Credit, Record


class Count(Record):
    simulated: int
    reused: int


class Run(Record):
    format_version: int
    name: str
    finished: str
    findings: list[str]
    warnings: list[str]
    simulated: int
    reused: int
    counts: dict[str, Count]
    study: dict[str, JsonValue]
    parameters: dict[str, float]
    seeds: dict[str, int]
    inputs: list[Credit]
    versions: dict[str, str]
    code_checksum: str
    settings_digest: str
    results: dict[str, JsonValue]
    """Each step's facts."""
