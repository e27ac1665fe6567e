"""The decorators of all compiled code.

Compiled code never allocates, so Numba's reference counting is off (`_nrt=False`): with it,
handing a named tuple of arrays to a helper costs some forty times as much as the call.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba import types
from numba.core.typing.templates import infer_global
from numba.extending import models, overload, register_model

from hheda_core.kernels.cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])

DECORATED: list[Callable[..., Any]] = []
"""Everything that may be compiled, so that compiling can be shown as progress."""

widened = cast(Callable[[Any], int], np.int64)
"""Makes a record's small integer a full one, so that what it is passed to compiles once."""

_CALLEES: list[object] = []  # Numba refers to them only weakly
_OPTIONS = {"_nrt": False, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    DECORATED.append(function)
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    if compiled is not function:  # it is with NUMBA_DISABLE_JIT
        keep_on_disk(compiled)
    return cast(Function, compiled)


def helper(function: Function) -> Function:
    """Let kernels call a function. Called from Python, it stays plain Python."""
    return _for_kernels(function)


class _Callee(types.Dispatcher):  # type: ignore[misc]
    def get_call_type(self, context: Any, arguments: Any, keywords: Any) -> Any:
        """A constant argument needs no version of its own."""
        return super().get_call_type(context, tuple(map(types.unliteral, arguments)), keywords)


register_model(_Callee)(models.OpaqueModel)


def _for_kernels(function: Function, **options: bool) -> Function:
    """As `register_jitable`, which would compile it anew for each kind of caller."""
    DECORATED.append(function)
    bare = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled = numba.njit(**_OPTIONS, **bare, **options)(function)
    if compiled is not function:
        _CALLEES.append(compiled)
        infer_global(function, _Callee(compiled))
    return function


def by_type(choices: dict[type, Callable[..., Any]]) -> Callable[..., Any]:
    """A helper that calls one of several, by the class of the named tuple that it gets first.

    Only the one that is called gets compiled.
    """

    def choose(*arguments: Any) -> Any:
        return choices[type(arguments[0])](*arguments)

    def compiled(*arguments: Any) -> Callable[..., Any]:
        chosen = choices[arguments[0].instance_class]
        return lambda *arguments: chosen(*arguments)

    overload(choose, jit_options=_OPTIONS, strict=False)(compiled)
    return choose


def inline(function: Function) -> Function:
    """A `helper` so small or so hot that it is copied into its callers."""
    return _for_kernels(function, forceinline=True)
