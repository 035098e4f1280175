"""Getting an entry point's machine code: from the cache on disk if it is there, or else from the compiler."""

import hashlib
import sys
import threading
from collections.abc import Callable
from typing import Any

import numba
from numba.core import event

from .fingerprint import Fingerprint

_OPTIONS: dict[str, Any] = {"nogil": True, "no_cfunc_wrapper": True}
_NOTICE = "Compiling the simulator, once for each kind of contest. This can take up to a minute."
_one_at_a_time = threading.Lock()


def compiler_is_off() -> bool:
    """Kernels cannot run as plain Python, where a structured array's fields are not attributes."""
    return bool(numba.config.DISABLE_JIT)  # type: ignore[attr-defined]


class EntryPoint:
    """A compiled function that Python calls. It is loaded at the first call, for that call's types."""

    def __init__(self, function: Callable[..., Any], name: str) -> None:
        self._function = function
        self._name = name
        self._compiled: Any = None

    @property
    def is_loaded(self) -> bool:
        return self._compiled is not None

    def __call__(self, *arguments: Any) -> Any:
        if not self.is_loaded:
            with _one_at_a_time:
                self._compiled = self._compiled or self._load(arguments)
        return self._compiled(*arguments)

    def _load(self, arguments: tuple[Any, ...]) -> Any:
        if compiler_is_off():
            raise ValueError("the compiled loop cannot run in a process that has NUMBA_DISABLE_JIT set")
        compiled = self._with_cache(arguments)
        signature = tuple(map(numba.typeof, arguments))
        notice = _CompileNotice(compiled)
        with event.install_listener("numba:compile", notice):
            try:
                compiled.compile(signature)
            except Exception:  # unpickling a damaged file can raise almost anything
                if notice.has_started:  # so the fault is not in the cache
                    raise
                compiled.recompile()  # with nothing compiled yet, this only empties the cache
                compiled.compile(signature)
        return compiled

    def _with_cache(self, arguments: tuple[Any, ...]) -> Any:
        """Numba names the cache's files after the function, so its name is made to hold the whole key."""
        fingerprint = Fingerprint(self._function)
        fields = [getattr(argument, "_fields", ()) for argument in arguments]  # Numba overlooks their order
        key = hashlib.sha256(repr((fingerprint.digest, fields, _OPTIONS)).encode()).hexdigest()
        self._function.__qualname__ = f"{self._name}_{key[:20]}"
        try:
            return numba.njit(cache=fingerprint.is_reliable, **_OPTIONS)(self._function)
        except RuntimeError:  # no folder is writable, so every process compiles for itself
            return numba.njit(**_OPTIONS)(self._function)


class _CompileNotice(event.Listener):
    """Says why nothing seems to happen, once in a process."""

    told = False

    def __init__(self, compiled: Any) -> None:
        self._compiled = compiled
        self.has_started = False

    def on_start(self, started: event.Event) -> None:
        if started.data["dispatcher"] is not self._compiled:
            return
        self.has_started = True
        # The process's own stream, so that the line is no part of any output that a caller captures.
        if not _CompileNotice.told and sys.__stderr__ is not None:
            print(_NOTICE, file=sys.__stderr__, flush=True)
        _CompileNotice.told = True

    def on_end(self, _: event.Event) -> None:
        pass
