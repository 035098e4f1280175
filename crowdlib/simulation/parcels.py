"""Sending a user's rule or model to another process, so that it behaves there as it does here."""

import io
import pickle
import random
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import cloudpickle
import numpy as np

from .._support.arrays import Indices
from .own_modules import OwnModules, import_anew
from .results import ChunkRunner, Totals

_NEW_GENERATOR: dict[type, Callable[[np.random.SeedSequence], object]] = {
    np.random.Generator: np.random.default_rng,
    np.random.RandomState: lambda seed: np.random.RandomState(np.random.MT19937(seed)),
    random.Random: lambda seed: random.Random(seed.generate_state(4).tobytes()),
}
_OWN_GENERATORS = 2**31  # a child of a chunk's seed that no trial gets


class Portable:
    """A chunk runner that is itself in this process, and a `_Parcel` in any to which it is sent.

    With `own_code`, the user's modules travel as they are loaded here. The other process would import them
    from their files, and keep them after a reload here.
    """

    def __init__(self, runner: ChunkRunner, own_code: bool = False) -> None:
        self._runner = runner
        self._modules = OwnModules.now() if own_code else None

    def __call__(self, trials: int, seed: np.random.SeedSequence, interrupt: Indices) -> Totals:
        return self._runner(trials, seed, interrupt)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Parcel, (*self._packed, self._modules)

    @cached_property
    def _packed(self) -> tuple[bytes, tuple[type, ...]]:
        if self._modules:
            # This fails if the code uses a module's lock, say. That module has to be imported.
            with suppress(Exception), self._modules.sent_by_value():
                return _pack(self._runner)
        return _pack(self._runner)


@dataclass(frozen=True)
class _Parcel:
    """A pickled runner, less any random generators that it holds, as a frozen SciPy distribution does.

    Copies of those would give every chunk the same numbers, and so an interval that is far too narrow. Each
    chunk gets new ones instead, from its own seed.
    """

    pickled: bytes
    generators: tuple[type, ...]
    modules: OwnModules | None

    def __call__(self, trials: int, seed: np.random.SeedSequence, interrupt: Indices) -> Totals:
        if self.modules:
            import_anew(self.modules)
        parent = np.random.SeedSequence(seed.entropy, spawn_key=(*seed.spawn_key, _OWN_GENERATORS))
        seeds = parent.spawn(len(self.generators))
        generators = [_NEW_GENERATOR[kind](each) for kind, each in zip(self.generators, seeds, strict=True)]
        runner = _Unpacker(io.BytesIO(self.pickled), generators).load()
        return runner(trials, seed, interrupt)


def _pack(runner: ChunkRunner) -> tuple[bytes, tuple[type, ...]]:
    """The pickle, and the kinds of the generators that were left out of it."""
    file = io.BytesIO()
    packer = _Packer(file)
    packer.dump(runner)
    return file.getvalue(), tuple(map(type, packer.generators))


class _Packer(cloudpickle.Pickler):
    """Writes a number in place of each generator."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.generators: dict[object, int] = {}

    def persistent_id(self, part: object) -> int | None:
        if type(part) in _NEW_GENERATOR:
            return self.generators.setdefault(part, len(self.generators))
        return None


class _Unpacker(pickle.Unpickler):
    def __init__(self, file: io.BytesIO, generators: list[object]) -> None:
        super().__init__(file)
        self._generators = generators

    def persistent_load(self, number: int) -> object:
        return self._generators[number]
