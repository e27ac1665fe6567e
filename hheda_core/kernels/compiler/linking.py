"""From LLVM's code to the machine's, once for each kernel.

Numba would optimise and translate each helper together with all that it calls, and then again for
each of its callers.
"""

from typing import Any

from llvmlite.binding import Linkage, create_pass_builder, create_pipeline_tuning_options
from numba.core.codegen import JITCodeLibrary


class KernelLibrary(JITCodeLibrary):  # type: ignore[misc]
    _linking_libraries: list[Any]

    def add_linking_library(self, library: Any) -> None:
        """Callers come first, since the linker takes only what is already called."""
        library._ensure_finalized()
        needed = [library, *library._linking_libraries * isinstance(library, HelperLibrary)]
        self._linking_libraries = [one for one in self._linking_libraries if one not in needed]
        self._linking_libraries += needed

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if function.name.startswith("_ZN7cpython"):  # it only unpacks Python's arguments
                function.attributes.update({"noinline", "optnone"})
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        # Not merely internal: the loader would take it, with its changed arguments, for a namesake.
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.private
        tuning = create_pipeline_tuning_options(speed_level=2)
        tuning.loop_vectorization = tuning.loop_unrolling = False
        builder = create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(self._final_module, builder)


class MatrixLibrary(KernelLibrary):
    """Optimised as Numba does it."""

    _optimize_functions = JITCodeLibrary._optimize_functions
    _optimize_final_module = JITCodeLibrary._optimize_final_module


class HelperLibrary(KernelLibrary):
    codegen = property(lambda self: self if self._finalized else self._codegen)

    def finalize(self) -> None:
        self._finalized = True

    def set_env(self, *_: object) -> None:
        """Asked of `codegen` in the end, about machine code that a helper never gets."""
