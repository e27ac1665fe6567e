"""The decorators of all compiled code.

Compiled code never allocates, so Numba's reference counting is off (`_nrt=False`): with it,
handing a named tuple of arrays to a helper costs some forty times as much as the call.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba import types
from numba.core.typing.templates import infer_global
from numba.extending import models, register_model

from hheda_core.kernels.compiler.cache import keep_on_disk
from hheda_core.kernels.compiler.pipeline import HelperCompiler, KernelCompiler, MatrixCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

HELPERS: dict[Callable[..., Any], Any] = {}
"""Each with its type in compiled code."""

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function, compiler: type[KernelCompiler] = KernelCompiler) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    compiled = numba.njit(pipeline_class=compiler, nogil=True, **_OPTIONS)(function)
    if compiled is not function:  # it is with NUMBA_DISABLE_JIT
        keep_on_disk(compiled)
    return cast(Function, compiled)


def matrix_kernel(function: Function) -> Function:
    """A `kernel` that runs along a matrix's rows, and so repays the time to vectorise its loops."""
    return kernel(function, MatrixCompiler)


def helper(function: Function) -> Function:
    """Let kernels call a function. Called from Python, it stays plain Python."""
    return _for_kernels(function, _Callee)


def inline(function: Function) -> Function:
    """A `helper` so small or so hot that it is copied into its callers."""
    return _for_kernels(function, _Callee, forceinline=True)


def by_type(choices: dict[type, Callable[..., Any]]) -> Callable[..., Any]:
    """One of several helpers or kernels, by the class of the named tuple that it gets first.

    Only the one that is called gets compiled.
    """

    def choose(*arguments: Any) -> Any:
        return choices[type(arguments[0])](*arguments)

    if _for_kernels(choose, _Choice) in HELPERS:
        HELPERS[choose].choices = {
            key: HELPERS.get(one) or _Callee(one) for key, one in choices.items()
        }
    return choose


class _Callee(types.Dispatcher):  # type: ignore[misc]
    """As with `register_jitable`, which would compile it anew for each kind of caller."""

    def __init__(self, compiled: Any) -> None:
        super().__init__(compiled)
        self._compiled = compiled  # Numba refers to it only weakly

    def get_call_type(self, context: Any, arguments: Any, keywords: Any) -> Any:
        """A constant, or a record's small integer, needs no version of its own."""
        full = (types.intp if isinstance(one, types.Integer) else one for one in arguments)
        return super().get_call_type(context, tuple(map(types.unliteral, full)), keywords)


class _Choice(_Callee):
    choices: dict[type, _Callee]

    def get_call_type(self, context: Any, arguments: Any, keywords: Any) -> Any:
        return self.choices[arguments[0].instance_class].get_call_type(context, arguments, keywords)

    def get_overload(self, signature: Any) -> Any:
        return self.choices[signature.args[0].instance_class].get_overload(signature)


register_model(_Callee)(register_model(_Choice)(models.OpaqueModel))


def _for_kernels(function: Function, callee: type[_Callee], **options: bool) -> Function:
    options["no_cpython_wrapper"] = True
    compiled = numba.njit(pipeline_class=HelperCompiler, **_OPTIONS, **options)(function)
    if compiled is not function:
        HELPERS[function] = callee(compiled)
        infer_global(function, HELPERS[function])
    return function
