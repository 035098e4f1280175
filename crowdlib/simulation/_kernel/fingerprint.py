"""A hash of a function as it is in memory, with all the functions and constants that it uses.

Numba notices an edit only to the file of the function that it caches. A hash of the other files would not do
either, since they may have been edited after they were imported.
"""

import hashlib
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.extending import is_jitted


class Fingerprint:
    """What the compiler will see when it starts from `function`.

    Attributes:
        digest: The hash. Comments and line numbers do not count.
        is_reliable: False if some function or constant has been replaced since an earlier fingerprint, as
            by `importlib.reload`. Numba may then mix in what it compiled before.
    """

    def __init__(self, function: Any) -> None:
        self._package = _package_of(function.__module__)
        self._digests: dict[FunctionType, str] = {}
        self.is_reliable = True
        self.digest = self._of_function(function)

    def _of_function(self, function: FunctionType) -> str:
        if function not in self._digests:
            self._digests[function] = function.__qualname__  # in case it calls itself
            names = _names_in(function.__code__)
            parts = (
                function.__code__,
                function.__defaults__,
                vars(function).get("options"),
                tuple(cell.cell_contents for cell in function.__closure__ or ()),
                self._look_up(names, function.__globals__),
            )
            self._digests[function] = hashlib.sha256(self._describe(parts).encode()).hexdigest()
            # Kept on the function, so that it lasts just as long as the function's compiled code.
            history = vars(function).setdefault("fingerprints", set())
            history.add(self._digests[function])
            self.is_reliable &= len(history) == 1
        return self._digests[function]

    def _look_up(self, names: set[str], namespace: dict[str, Any]) -> dict[str, Any]:
        """The names' values. One of our modules stands for those that it holds, as in ``rule.PASSES``."""
        found = {name: namespace[name] for name in names & namespace.keys()}
        for name, value in found.items():
            if isinstance(value, ModuleType) and _package_of(value.__name__) == self._package:
                found[name] = self._look_up(names - {name}, vars(value))
        return found

    def _describe(self, value: Any) -> str:
        if is_jitted(value):
            return self._describe((value.py_func, value.targetoptions))
        match value:
            case FunctionType() if _package_of(value.__module__) == self._package:
                return self._of_function(value)
            case FunctionType():
                return f"{value.__module__}.{value.__qualname__}"
            case ModuleType():
                return value.__name__
            case CodeType():
                return self._describe((value.co_code, value.co_consts, value.co_names, value.co_varnames))
            case np.ndarray():
                return repr((value.dtype, value.shape, value.tobytes()))
            case dict():
                return self._describe(tuple(sorted(value.items())))
            case tuple():
                return repr([getattr(value, "_fields", ()), *map(self._describe, value)])
        return repr((value, getattr(value, "_fields", ())))


def _package_of(module: str) -> str:
    return module.partition(".")[0]


def _names_in(code: CodeType) -> set[str]:
    """The globals and attributes that the code and its inner functions mention."""
    inner = (_names_in(each) for each in code.co_consts if isinstance(each, CodeType))
    return set(code.co_names).union(*inner)
