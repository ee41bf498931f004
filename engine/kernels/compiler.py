"""From a Python function to an object file that holds the kernel, all that it calls, and its entry."""

import re
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import binding as llvm

from scanwright.engine.kernels.entry import generate_entry
from scanwright.engine.kernels.machine_code import MachineCode


def for_numba(function: Callable[..., Any], inlined: bool) -> Any:
    """Return the function as Numba knows it, which only compiled code can call."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": inlined, "_nrt": not inlined}
    return numba.njit(error_model="numpy", **options)(function)  # type: ignore[call-overload]


def machine_code(kernel: Any, arguments: tuple[Any, ...], name: str) -> MachineCode:
    """Compile a kernel that comes from `for_numba`, for arguments of this kind."""
    signature = tuple(map(numba.typeof, arguments))
    kernel.compile(signature)
    compiled = kernel.overloads[signature]
    entry = compiled.target_context.create_module(name)
    constants = generate_entry(entry, name, compiled)
    # An exception's values become Python objects only where the function has an environment. An empty one will do.
    text = re.sub(r"(NumbaEnv\S* = )common .*", r"\1global ptr @no_environment", kernel.inspect_llvm(signature))
    module = llvm.parse_assembly(str(entry))
    module.link_in(llvm.parse_assembly(f"{text}\n@no_environment = global [16 x ptr] zeroinitializer"))
    module.link_in(llvm.parse_assembly(numba.core.runtime.rtsys.library.get_llvm_str()))
    for symbol in (*module.functions, *module.global_variables):
        if not symbol.is_declaration and symbol.name != name and not symbol.name.startswith("llvm."):
            symbol.linkage = "internal"
    machine = _target_machine(*compiled.target_context.codegen().magic_tuple())
    passes = llvm.create_new_module_pass_manager()
    passes.add_global_dead_code_eliminate_pass()
    passes.run(module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options()))
    return MachineCode(name, machine.emit_object(module), constants)


def _target_machine(triple: str, processor: str, features: str) -> llvm.TargetMachine:
    """Return a target machine with the relocations that LLVM's run-time linker can make."""
    target = llvm.Target.from_triple(triple)
    relocations = "static" if target.name.startswith("x86") else "pic" if target.name.startswith("ppc") else "default"
    return target.create_target_machine(processor, features, 3, relocations, "jitdefault", jit=True)
