"""Importing what only an extra installs."""

import importlib
from types import ModuleType


def require(module: str, extra: str, purpose: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        package = module.partition(".")[0].lower()
        raise ModuleNotFoundError(
            f"{purpose} needs crowdlib's '{extra}' extra: run pip install \".[{extra}]\" in crowdlib's "
            f"folder, or pip install {package}",
            name=module,
        ) from error
