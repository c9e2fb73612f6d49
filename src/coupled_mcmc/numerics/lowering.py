"""Our changes to the way that numba turns typed functions into machine code."""

from typing import Any

from numba.core import codegen, compiler, compiler_machinery, lowering, typed_passes, untyped_passes

# The library's compiled code has no closures, `with` blocks or array expressions for these to find.
_IDLE_PASSES = untyped_passes.WithLifting, untyped_passes.InlineClosureLikes, typed_passes.NopythonRewrites


class _FramedLower(lowering.Lower):
    """Keep a frame pointer. Only then does LLVM align the vector registers that it saves on the stack.

    A saved register that straddles two pages slows a whole run by half, as the stack's address falls.
    """

    def setup_function(self, description: Any) -> None:
        super().setup_function(description)
        set.add(self.function.attributes, '"frame-pointer"="all"')  # llvmlite's own `add` does not know it


class _Library(codegen.JITCodeLibrary):
    """Optimised once, as a whole. numba's earlier passes serve reference counting, which we do without."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _HelperLibrary(_Library):
    """Code that only other compiled code calls. It stays as LLVM's text until an entry point takes it in.

    numba would optimise each helper and emit it, and again in each caller: half of all compile time.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _FramedLowering(typed_passes.NativeLowering):
    _name, lowering_class = "framed_lowering", _FramedLower

    def run_pass(self, state: Any) -> bool:
        kind = _HelperLibrary if state.flags.no_cpython_wrapper else _Library
        state.library = kind(state.targetctx.codegen(), state.func_id.func_qualname)
        if kind is _Library:
            state.library.enable_object_caching()
            return super().run_pass(state)
        state.flags.no_compile = True
        super().run_pass(state)
        state.library.finalize()
        handle = [].clear  # numba files compiled code under a built-in function, which here is never called
        state.targetctx.insert_user_function(handle, state.cr.fndesc, [state.library])
        state.cr = state.cr._replace(cfunc=handle)
        return True


def with_lowering(pipeline: Any, lowering_pass: type) -> Any:
    swap = {typed_passes.NativeLowering: lowering_pass}
    pipeline.passes = [(swap.get(stage, stage), purpose) for stage, purpose in pipeline.passes]
    pipeline.finalize()
    return pipeline


class LibraryCompiler(compiler.Compiler):
    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [each for each in pipeline.passes if each[0] not in _IDLE_PASSES]
        return [with_lowering(pipeline, _FramedLowering)]
