"""From a function to LLVM's code, without the work that ours does not need."""

import operator
from copy import copy
from functools import cache
from typing import Any

from numba import types
from numba.core import cgutils, ir, typed_passes, untyped_passes
from numba.core.compiler import CompilerBase
from numba.core.compiler_machinery import PassManager, register_pass
from numba.core.datamodel import DataModelManager, models
from numba.core.ir_utils import build_definitions
from numba.core.lowering import Lower

from hheda_core.kernels.compiler.linking import HelperLibrary, KernelLibrary, MatrixLibrary


@register_pass(mutates_CFG=True, analysis_only=False)
class _PruneAbsent(untyped_passes.DeadBranchPrune):  # type: ignore[misc]
    """`data.rule is None` follows from an argument's type, so only one branch is compiled."""

    _name = "prune_absent"

    def run_pass(self, state: Any) -> Any:
        def type_of(variable: Any) -> Any:
            value, *others = state.func_ir._definitions[variable.name]
            match None if others else value:
                case ir.Arg():
                    return state.args[value.index]
                case ir.Const(value=None):
                    return types.none
                case ir.Expr(op="getattr") if hasattr(
                    whole := type_of(value.value), "instance_class"
                ):
                    return whole[whole.fields.index(value.attr)]
            return None

        for line in (
            one for block in state.func_ir.blocks.values() for one in block.find_insts(ir.Assign)
        ):
            match test := line.value:
                case ir.Expr(op="binop") if test.fn in (operator.is_, operator.is_not):
                    left, right = type_of(test.lhs), type_of(test.rhs)
                    if left is not None and right is not None:
                        line.value = ir.Const(test.fn(left, right), line.loc)
        state.func_ir._definitions = build_definitions(state.func_ir.blocks)
        return super().run_pass(state)


class _WholeTuple(models.TupleModel):  # type: ignore[misc]
    """One argument, where Numba would take a named tuple of arrays apart into hundreds."""

    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, _builder: Any, value: Any) -> Any:
        return value

    from_argument = as_argument


class _Lower(Lower):  # type: ignore[misc]
    def lower_getitem(
        self, result: Any, expression: Any, value: Any, index: Any, signature: Any
    ) -> Any:
        """An array's element, without copying the array's header to the stack first."""
        array, key = self.typeof(value.name), self.typeof(index.name)
        kinds = list(key) if isinstance(key, types.BaseTuple) else [key]
        is_element = getattr(array, "layout", "") == "C" and len(kinds) == array.ndim
        if not (is_element and all(isinstance(kind, types.Integer) for kind in kinds)):
            return super().lower_getitem(result, expression, value, index, signature)
        context, builder, at = self.context, self.builder, self.loadvar(index.name)
        parts = [at] if kinds == [key] else cgutils.unpack_tuple(builder, at)
        parts = [
            context.cast(builder, *pair, types.intp) for pair in zip(parts, kinds, strict=True)
        ]
        header, whole = context.data_model_manager[array], self.loadvar(value.name)
        data, shape = (header.get(builder, whole, field) for field in ("data", "shape"))
        lengths, checks = cgutils.unpack_tuple(builder, shape), context.enable_boundscheck
        pointer = cgutils.get_item_pointer2(
            context, builder, data, lengths, (), "C", parts, True, checks
        )
        return context.cast(
            builder, context.unpack_value(builder, array.dtype, pointer), array.dtype, result
        )


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.NativeLowering):  # type: ignore[misc]
    _name, lowering_class = "lean_lowering", _Lower


_PASSES = (
    *(untyped_passes.TranslateByteCode, untyped_passes.FixupArgs, untyped_passes.IRProcessing),
    *(_PruneAbsent, untyped_passes.GenericRewrites, untyped_passes.ReconstructSSA),
    *(typed_passes.NopythonTypeInference, typed_passes.PreLowerStripPhis),
    *(typed_passes.InlineOverloads, typed_passes.IRLegalization, typed_passes.AnnotateTypes),
    *(_Lowering, typed_passes.NoPythonBackend),
)
"""Numba's others are for closures, array expressions and more that no kernel may use."""
_MODELS = DataModelManager()
_MODELS.register(types.NamedTuple, _WholeTuple)


@cache
def _remembering(typing: Any) -> Any:
    """Numba tries each of its hundred templates anew, for every index and every sum."""
    known, twin = {}, copy(typing)

    def resolve(function: Any, arguments: Any, keywords: Any) -> Any:
        kinds = (one if isinstance(one, types.Type) else repr(one) for one in arguments)
        if (call := (function, *kinds, repr(keywords))) not in known:
            known[call] = typing.resolve_function_type(function, arguments, keywords)
        return known[call]

    twin.resolve_function_type = resolve
    return twin


class KernelCompiler(CompilerBase):  # type: ignore[misc]
    library: type[KernelLibrary] = KernelLibrary

    def define_pipelines(self) -> list[Any]:
        state, target, passes = self.state, self.state.targetctx, PassManager("hheda")
        state.library = self.library(target.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        state.typingctx = _remembering(state.typingctx)
        target.data_model_manager = _MODELS.chain(target.data_model_manager)
        for one in _PASSES:
            passes.add_pass(one)
        passes.finalize()
        return [passes]


class MatrixCompiler(KernelCompiler):
    library = MatrixLibrary


class HelperCompiler(KernelCompiler):
    library = HelperLibrary
