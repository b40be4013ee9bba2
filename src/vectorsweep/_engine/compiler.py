"""Machine code for this processor, kept on disk between jobs.

A cached file is named after the equations, the engine's code, LLVM's version and the processor's
features, so machines that share a folder never load each other's code. It is written atomically
and carries its own checksum, so concurrent jobs and damaged files are harmless.
"""

import ctypes
import hashlib
from contextlib import suppress
from functools import cache
from typing import Any, Protocol

import llvmlite.binding as llvm
import numpy as np

from vectorsweep._code import code_digest
from vectorsweep._engine.interface import ARGUMENTS
from vectorsweep._files import user_cache, write_atomic

_SEAL = hashlib.sha256().digest_size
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


def machine() -> Any:
    name, features = processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(name, features, opt=3, jit=True)


def optimised(program: Source) -> Any:
    target = machine()
    module = llvm.parse_assembly(str(program.build()))
    module.triple, module.data_layout = target.triple, str(target.target_data)
    passes = llvm.create_pass_builder(target, llvm.create_pipeline_tuning_options(speed_level=2))
    passes.getModulePassManager().run(module, passes)
    return module


def _object_code(program: Source) -> bytes:
    identity = (
        program.digest,
        code_digest(type(program).__module__, __name__),
        llvm.llvm_version_info,
        processor(),
    )
    name = hashlib.sha256(repr((identity, llvm.get_process_triple())).encode()).hexdigest()
    path = user_cache() / "kernels" / f"{name}.o"
    with suppress(OSError):
        stored = path.read_bytes()
        if hashlib.sha256(stored[_SEAL:]).digest() == stored[:_SEAL]:
            return stored[_SEAL:]
    code = machine().emit_object(optimised(program))
    with suppress(OSError):  # a read-only or full disk costs only the next compilation
        write_atomic(path, hashlib.sha256(code).digest() + code)
    return code


class Kernel:
    def __init__(self, program: Source) -> None:
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine())
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(_object_code(program)))
        self._engine.finalize_object()

    def call(self, function: str, **arguments: Any) -> None:
        given = (arguments.get(name, 0) for name in ARGUMENTS)
        values = [value.ctypes.data if isinstance(value, np.ndarray) else value for value in given]
        _SIGNATURE(self._engine.get_function_address(function))(*values)


kernel = cache(Kernel)
