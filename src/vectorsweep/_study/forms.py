"""Short ways to write a section, and the JSON Schema that lets an editor accept them."""

import json
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from vectorsweep._study.fields import Section, Whole, listed

TEXT = {"type": "string"}


@dataclass(frozen=True, eq=False)
class Also:
    """Marks a type whose validation takes one more form, so that its schema does too."""

    form: dict[str, Any]

    def __get_pydantic_json_schema__(self, core: Any, handler: Any) -> dict[str, Any]:
        return {"anyOf": [handler(core), self.form]}


Bare = BeforeValidator(lambda given: {} if given is None else given)
"""A section's name with nothing under it asks for its defaults."""
Names = Annotated[list[str], Field(min_length=1), BeforeValidator(listed), Also(TEXT)]
Seed = Annotated[Whole, Field(ge=0, lt=2**32 - 1)]


def json_schema(study: type[Section]) -> dict[str, Any]:
    """The validation's own schema, plus the short forms of sources and axes."""
    schema = study.model_json_schema()
    kinds = schema["$defs"]
    values = kinds["Axis"]["properties"]["values"]["anyOf"][0]
    short: dict[str, list[Any]] = {
        name: [TEXT] for name in ("TableSource", "CasesSource", "Climate", "Population", "Driver")
    }
    short |= {"Axis": [values, values["items"]]}
    short |= {"Places": [TEXT, {"type": "array", "items": {"type": ["string", "integer"]}}]}
    kinds["Population"].pop("required")
    for kind in kinds.values():
        for key, field in kind.get("properties", {}).items():
            if key in ("path", "missing") and "anyOf" in field:
                field["anyOf"].append(TEXT)
            if key in ("geocode", "period", "sheet"):
                field["anyOf"].append({"type": "integer"})
            if key in ("missing", "only"):
                field["anyOf"][0]["items"] = {"type": ["string", "number"]}
            if key == "extrapolate":
                field["anyOf"].append({"type": "boolean"})
    for section in schema["properties"].values():  # text such as 1/7 is a number and a path too
        section |= json.loads(json.dumps(section).replace('"oneOf"', '"anyOf"'))
    for name, forms in short.items():
        kinds[name] = {"description": kinds[name]["description"], "anyOf": [kinds[name], *forms]}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}
