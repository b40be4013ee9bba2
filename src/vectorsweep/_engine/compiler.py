"""Machine code for this processor, kept on disk between jobs.

A cached file is named after the equations, the engine's code, LLVM's version and the processor's
features, so machines that share a folder never load each other's code. It is written atomically
and carries its own checksum, so concurrent jobs and damaged files are harmless.
"""

import ctypes
import hashlib
import platform
import time
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any, Protocol

import llvmlite.binding as llvm
import numpy as np

from vectorsweep._code import code_digest
from vectorsweep._engine.interface import ARGUMENTS
from vectorsweep._files import digest, user_cache, write_atomic

_SEAL = hashlib.sha256().digest_size
_FEW_VECTORS, _PATIENCE, _LONGEST_QUICK = 128, 0.4, 2**21
"""Quick code, some 2.5 times as slow, gets these seconds. If long, it would overrun the stack."""
_CLAIMED = 5
"""The seconds for which a job goes on with quick code while another compiles the full one."""
_SIGNATURE = ctypes.CFUNCTYPE(
    None, *(ctypes.c_void_p if array else ctypes.c_int64 for array in ARGUMENTS.values())
)


class Source(Protocol):
    digest: str

    def build(self) -> Any:
        """Its LLVM module. What that takes is not imported while the cache has the code."""


@cache
def processor() -> tuple[str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot list them on every system; the name then implies them
        features = ""
    return llvm.get_host_cpu_name(), features


def fuses() -> bool:
    """Whether the processor multiplies and adds in one rounding."""
    return "+fma" in processor()[1].split(",") or platform.machine() in ("arm64", "aarch64")


def machine(*, quick: bool = False) -> Any:
    name, features = processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(name, features, opt=0 if quick else 3, jit=True)


def optimised(text: str, *, quick: bool = False) -> Any:
    target, module = machine(quick=quick), llvm.parse_assembly(text)
    module.triple, module.data_layout = target.triple, str(target.target_data)
    builder = llvm.create_pass_builder(target, llvm.create_pipeline_tuning_options(speed_level=2))
    passes = llvm.create_new_module_pass_manager() if quick else builder.getModulePassManager()
    if quick:
        passes.add_sroa_pass()
    passes.run(module, builder)
    return module


class Kernel:
    """For little work it is compiled quickly, and again in full once that would have paid.

    Both forms give the same bits, since LLVM may not reorder or fuse their arithmetic.
    """

    def __init__(self, program: Source) -> None:
        self._program, self._engine, self._quick, self._spent = program, None, True, 0.0
        self._functions: dict[str, Any] = {}

    @cached_property
    def _text(self) -> str:
        return str(self._program.build())

    def _path(self, quick: bool) -> Path:
        code = code_digest(type(self._program).__module__, __name__)
        host = llvm.llvm_version_info, processor(), llvm.get_process_triple()
        return user_cache() / "kernels" / f"{digest([self._program.digest, code, host, quick])}.o"

    def _stored(self, quick: bool) -> bytes | None:
        with suppress(OSError):
            stored = self._path(quick).read_bytes()
            if hashlib.sha256(stored[_SEAL:]).digest() == stored[:_SEAL]:
                return stored[_SEAL:]
        return None

    def _load(self, *, quick: bool) -> Any:
        code = self._stored(False)
        self._quick = quick and not code
        code = code or (self._stored(True) if quick else None)
        if not code:
            quick = self._quick = quick and len(self._text) < _LONGEST_QUICK
            code = machine(quick=quick).emit_object(optimised(self._text, quick=quick))
            with suppress(OSError):  # a read-only or full disk costs only the next compilation
                write_atomic(self._path(quick), hashlib.sha256(code).digest() + code)
                self._path(quick).with_suffix(".begun").unlink(missing_ok=True)
        if not self._quick:
            vars(self).pop("_text", None)
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine())
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        return engine

    def _elsewhere(self) -> bool:
        """Whether another job has just begun the full compilation. If not, this one claims it."""
        if self._path(False).exists():
            return False
        claim = self._path(False).with_suffix(".begun")
        with suppress(OSError):
            if claim.exists() and 0 <= time.time() - claim.stat().st_mtime < _CLAIMED:
                return True
            claim.touch()
        return False

    def call(self, function: str, **arguments: Any) -> None:
        """`vectors` is the size of the work, if not its `blocks`."""
        vectors = arguments.get("vectors", arguments.get("blocks", 1))
        few = vectors <= _FEW_VECTORS
        if few and self._quick and self._spent >= _PATIENCE and self._elsewhere():
            self._spent = _PATIENCE / 2
        little = few and self._spent < _PATIENCE
        if not (engine := self._engine) or (self._quick and not little):
            engine = self._engine = self._load(quick=little)
            self._functions.clear()
        if function not in self._functions:
            self._functions[function] = _SIGNATURE(engine.get_function_address(function))
        given = (arguments.get(name, 0) for name in ARGUMENTS)
        values = [value.ctypes.data if isinstance(value, np.ndarray) else value for value in given]
        began = time.perf_counter()
        self._functions[function](*values)
        self._spent += time.perf_counter() - began


kernel = cache(Kernel)
