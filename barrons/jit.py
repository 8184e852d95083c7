"""How kernels are made: compiler options, the compile cache, and templates."""

import contextlib
import functools
import hashlib
import inspect
import types
import warnings
from collections.abc import Callable
from typing import Any, TypeVar

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.extending import intrinsic

from barrons.compiler import Kernel
from barrons.interpreted import interpreted
from barrons.reference import layouts
from barrons.sources import edited_since_digest, source_digest

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime a kernel cannot allocate, and passes arrays without counting references.
_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "nogil": True,
    "nopython": True,
}


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing."""
    return _compile(function, forceinline=False)  # Left unset, it would follow the first caller.


def inlined(function: Function) -> Function:
    """Compile a kernel into its callers, for hot ones whose arguments cost more than their work."""
    return _compile(function, forceinline=True)


def spliced(function: Function) -> Function:
    """Paste a kernel into its callers before compiling, if it takes a large state by value."""
    return _compile(function, inline="always")


def vectorised(function: Function) -> Function:
    """Compile an inlined kernel whose sums may be reordered, so that they use vector registers."""
    return _compile(function, forceinline=True, fastmath={"reassoc", "contract"})


def primitive(plain: Callable[..., Any]) -> Callable[[Callable[..., Any]], Any]:
    """numba's `intrinsic`, with the Python function that stands for it when nothing is compiled."""
    return lambda definition: plain if numba.config.DISABLE_JIT else intrinsic(definition)


@primitive(lambda vector, index: None)
def prefetch(_: Any, vector: Any, index: Any) -> Any:
    """In a kernel, hint that `vector[index]` will soon be written."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        address = builder.bitcast(builder.gep(data, [values[1]]), ir.IntType(8).as_pointer())
        flags = [ir.IntType(32)(flag) for flag in (1, 3, 1)]  # to write, to keep close, as data
        prototype = ir.FunctionType(ir.VoidType(), [value.type for value in (address, *flags)])
        hint = cgutils.get_or_insert_function(builder.module, prototype, "llvm.prefetch.p0")
        builder.call(hint, [address, *flags])

    return numba.types.void(vector, index), emit


def specialise(template: Function, owner: Callable[..., Any], **callees: Any) -> Function:
    """Copy `template` with some global names bound to `callees`, filed under `owner`'s module.

    numba cannot cache a closure over a compiled function, nor a function that takes one.
    """
    source = inspect.unwrap(owner)
    copy: Any = types.FunctionType(template.__code__, {**template.__globals__, **callees})
    copy.__module__ = source.__module__
    copy.__qualname__ = f"{source.__module__}.{source.__name__}.{template.__name__}"
    copy.source_file = source.__code__.co_filename
    return copy


def enable_cache(compiled: Any, function: Any) -> None:
    """Cache machine code under the digest of all the source that it may have inlined.

    numba alone watches only the function's own file, and misses a changed callee in another.
    """
    file = getattr(function, "source_file", function.__code__.co_filename)
    try:
        digest = source_digest(function.__module__, file)
        cache = FunctionCache(function)
    except (RuntimeError, OSError):
        return  # No source file or no writable folder: compile anew in each process.
    try:
        # Setting a name that numba had dropped would succeed, and leave its own index in charge.
        stem, _, _ = cache._impl.filename_base, cache._cache_file, compiled._cache
    except AttributeError:
        _warn_of_no_cache()
        return
    edited = functools.partial(edited_since_digest, function.__module__, file)
    cache._cache_file = _CacheFiles(cache.cache_path, stem, digest, edited)
    compiled._cache = cache


@functools.cache
def _warn_of_no_cache() -> None:
    warnings.warn(
        f"barrons does not know the compile cache of numba {numba.__version__}, so each process "
        "compiles anew; install the numba that requirements.txt names",
        RuntimeWarning,
        stacklevel=1,
    )


class _CacheFiles:
    """An index per signature: two processes that share one can file code under the wrong type."""

    def __init__(self, folder: str, stem: str, digest: str, edited: Callable[[], bool]) -> None:
        self._folder, self._stem, self._digest, self._edited = folder, stem, digest, edited

    def load(self, key: Any) -> Any:
        return None if self._edited() else self._index(key).load(key)

    def save(self, key: Any, data: Any) -> None:
        with contextlib.suppress(OSError):  # A full disk costs the next process a compile.
            if not self._edited():
                self._index(key).save(key, data)

    def _index(self, key: Any) -> Any:
        # An argument's class can come from a file that the digest does not cover.
        name = hashlib.sha256(f"{self._digest}{key}{list(layouts(key))}".encode()).hexdigest()[:16]
        return IndexDataCacheFile(self._folder, f"{self._stem}.{name}", self._digest)


def _compile(function: Function, **options: Any) -> Function:
    if numba.config.DISABLE_JIT:
        return interpreted(function)
    compiled: Any = Kernel(function, {}, _OPTIONS | options)
    enable_cache(compiled, function)
    return compiled
