"""The user's own modules, which may be edited or reloaded between one simulation and the next."""

import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from types import ModuleType

import cloudpickle


@dataclass(frozen=True)
class OwnModules:
    """The imported Python files that are neither installed nor the library's."""

    names: tuple[str, ...]
    edit_times: tuple[int, ...]
    search_path: tuple[str, ...]

    @classmethod
    def now(cls) -> "OwnModules":
        standard_library = sysconfig.get_path("stdlib")
        edit_times = {}
        for name, module in list(sys.modules.items()):
            if not isinstance(module, ModuleType) or name.partition(".")[0] in ("crowdlib", "__main__"):
                continue
            file = vars(module).get("__file__") or ""
            if file.startswith(standard_library) or "site-packages" in file or "dist-packages" in file:
                continue
            if file.endswith(".py") and module.__name__ == name and Path(file).is_file():
                edit_times[name] = Path(file).stat().st_mtime_ns
        return cls(tuple(edit_times), tuple(edit_times.values()), tuple(sys.path))

    @contextmanager
    def sent_by_value(self) -> Iterator[None]:
        """Within this, cloudpickle sends their code as it is in memory, and not just its names."""
        already = cloudpickle.list_registry_pickle_by_value()
        added = [sys.modules[name] for name in self.names if name not in already]
        for module in added:
            cloudpickle.register_pickle_by_value(module)
        try:
            yield
        finally:
            for module in added:
                cloudpickle.unregister_pickle_by_value(module)


@lru_cache(maxsize=1)  # so it acts only after a change
def import_anew(modules: OwnModules) -> None:
    """Make a worker forget its old copies. Some code can only travel by name, as a cached function does."""
    sys.path[:] = modules.search_path
    for name in modules.names:
        sys.modules.pop(name, None)
