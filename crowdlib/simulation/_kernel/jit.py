"""How kernels are compiled. No fastmath, so that stored results reproduce on other processors."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Without Numba's runtime a kernel cannot allocate, and counts no references to its arrays.
_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}


def kernel(function: _Function) -> _Function:
    """Compile a function that only other kernels call."""
    return cast(_Function, numba.njit(**_OPTIONS)(function))


def inlined(function: _Function) -> _Function:
    """Like `kernel`, for a step so short that passing its arguments would cost more than its work."""
    return cast(_Function, numba.njit(forceinline=True, **_OPTIONS)(function))


def merged(function: _Function) -> _Function:
    """Like `kernel`, for one that does little but call large kernels. Numba pastes it into its callers.

    Each function that is compiled by itself optimizes all the kernels under it once more.
    """
    return cast(_Function, numba.njit(inline="always", **_OPTIONS)(function))


def listed(function: _Function) -> _Function:
    """Like `kernel`, for one that the table in `policies.py` names.

    It stays a plain function, which Numba's cache can know again in another process.
    """
    vars(function)["options"] = _OPTIONS  # for the fingerprint
    return register_jitable(**_OPTIONS)(function)
