"""Finding a model by its name or in a user's file, and checking that it is complete."""

import runpy
import sys
import traceback
from dataclasses import fields
from pathlib import Path
from typing import Any

from vectorsweep._errors import InputError, suggest
from vectorsweep._models import library
from vectorsweep._models.expr import walk
from vectorsweep._models.model import Model
from vectorsweep._models.view import ModelView, from_text

_LIBRARY = Path(library.__file__).parent


def built_in() -> list[str]:
    return sorted(path.stem for path in _LIBRARY.glob("[!_]*.py"))


def load_model(name: str | Path) -> Model:
    """A built-in model by name, or the model that a `.py` file declares."""
    if not str(name).endswith(".py") and name not in built_in():
        advice = suggest(str(name), built_in())
        raise InputError(f"there is no model {name!r}. {advice} Your own is a path ending in .py.")
    path = Path(name).resolve() if str(name).endswith(".py") else _LIBRARY / f"{name}.py"
    model = _only_model(_run(path), path)
    try:
        _check_complete(model)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return model


def view(given: Model | str | Path) -> ModelView:
    """The model as it stands now, whatever is declared on it later."""
    model = given if isinstance(given, Model) else load_model(given)
    _check_complete(model)
    declared: dict[str, Any] = {name.lstrip("_"): part for name, part in vars(model).items()}
    declared["drivers"] = {}
    if model._watched is None:
        parts = sorted(model._compartments.values(), key=lambda part: not part.infected)
        declared["watched"] = parts[0].symbol
    return from_text(ModelView(*(declared[field.name] for field in fields(ModelView))).text)


def _run(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise InputError(f"there is no model file {path}.")
    loaded, writing = set(sys.modules), sys.dont_write_bytecode
    sys.path.insert(0, str(path.parent))
    sys.dont_write_bytecode = True
    try:
        return runpy.run_path(str(path))
    except SyntaxError as error:
        raise InputError(f"{error.filename}, line {error.lineno}: {error.msg}.") from None
    except Exception as error:
        raise InputError(_explain(error, path)) from None
    finally:
        sys.path.remove(str(path.parent))
        sys.dont_write_bytecode = writing
        # Forget the modules beside the file, so that the next load sees edits to them.
        for name in set(sys.modules) - loaded:
            if Path(getattr(sys.modules[name], "__file__", None) or "").parent == path.parent:
                del sys.modules[name]


def _explain(error: Exception, path: Path) -> str:
    frames = [
        (frame, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_code.co_filename == str(path)
    ]
    place = f"{path}, line {frames[-1][1]}" if frames else str(path)
    if isinstance(error, NameError) and error.name and frames:
        known = [name for name in frames[-1][0].f_globals if not name.startswith("_")]
        return (
            f"{place}: {error.name!r} is not declared. {suggest(error.name, known)} "
            "Declare each parameter and compartment before a formula uses it."
        )
    if "has no callable" in str(error):
        return f"{place}: NumPy cannot work on a formula. Import the function from vectorsweep."
    kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    return f"{place}: {kind}{error}"


def _only_model(namespace: dict[str, Any], path: Path) -> Model:
    if isinstance(namespace.get("model"), Model):
        return namespace["model"]
    found = {value for value in namespace.values() if isinstance(value, Model)}
    if len(found) != 1:
        raise InputError(
            f"{path} declares {len(found)} models. Write `model = Model(...)` for the one to use."
        )
    return found.pop()


def _check_complete(model: Model) -> None:
    if not model._compartments or not (model._flows or model._delays):
        raise InputError("a model needs at least one compartment and one flow.")
    stages = {delay.stage for delay in model._delays}
    for flow in model._flows:
        used = stages & (flow.rate.symbols | {flow.source})
        if used:
            raise InputError(f"{used.pop()} is a delay, so no other flow can leave it or use it.")
        if any(node.op == "leaving" for node in walk([flow.rate])):
            raise InputError("what leaves a delay can be counted, but not used in another flow.")
    for pulse in model._pulses:
        for stage in stages & {pulse.source, pulse.target}:
            raise InputError(f"{stage} is a delay, so no pulse can enter or leave it. Use a flow.")
        if any(node.op == "leaving" for node in walk([pulse.amount])):
            raise InputError("what leaves a delay can be counted, but not used in a pulse.")
    if any(delay.target in stages for delay in model._delays):
        raise InputError("one delay cannot lead straight into another. Add their days instead.")
