"""Compiling a kernel together with its subroutines, as one program.

Left alone, numba optimises every function and makes machine code of it, and again within each of its callers. It also
keeps all of them callable from outside, so a call passes seven words for every array in its tuples. Here a subroutine
is only translated, and a kernel links its subroutines privately before optimising once. That lets LLVM drop the
arguments that are not used, and compiles in a fraction of the time.
"""

from typing import Any

from llvmlite import ir
from llvmlite.binding import Linkage, parse_assembly
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _KernelLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr and not function.is_declaration:
                function.linkage = Linkage.internal
        # The loops are short and full of branches, so vectorising them only takes time.
        passes, builder = self._codegen._module_pass_manager(loop_vectorize=False, slp_vectorize=False)
        passes.run(self._final_module, builder)

    def serialize_using_object_code(self) -> Any:
        """numba would add the kernel's bitcode, for others to link. None does, and parsing it takes most of the time
        of loading, so only the names in it are kept."""
        module = self._final_module
        names = ir.Module()
        for symbol in (*module.functions, *module.global_variables):
            if not symbol.is_declaration and symbol.linkage not in (Linkage.internal, Linkage.private):
                ir.GlobalVariable(names, ir.IntType(8), symbol.name).initializer = ir.IntType(8)(0)
        return self.name, "object", (self._get_compiled_object(), parse_assembly(str(names)).as_bitcode())


class _SubroutineLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    @property
    def codegen(self) -> Any:
        return _WithoutMachineCode(self._codegen)


class _WithoutMachineCode:
    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, *_: Any) -> None:
        """There is no address to write to."""


class KernelCompiler(Compiler):
    library_class: Any = _KernelLibrary

    def __init__(self, typing_context: Any, target_context: Any, _library: Any, *others: Any) -> None:
        library = self.library_class(target_context.codegen(), "kernel")
        library.enable_object_caching()
        super().__init__(typing_context, target_context, library, *others)


class SubroutineCompiler(KernelCompiler):
    library_class = _SubroutineLibrary
