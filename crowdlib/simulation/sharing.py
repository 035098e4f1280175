"""Several figures draw the same curve. In a build or a check of the book, they share its points."""

import hashlib
import os
import pickle
from collections.abc import Callable
from pathlib import Path

from .._extras import require
from .._files import write_atomically
from .results import Totals

FOLDER_VARIABLE = "_CROWDLIB_SHARED_POINTS"  # names a private folder that lasts for one run


def shared(description: str, simulate: Callable[[], Totals]) -> Totals:
    """Simulate, unless another notebook has done so. The `description` must fix every number."""
    if FOLDER_VARIABLE not in os.environ:
        return simulate()
    path = Path(os.environ[FOLDER_VARIABLE]) / hashlib.sha256(description.encode()).hexdigest()
    # Neighbouring notebooks run at the same time, and reach the same points at about the same moment.
    with require("locket", "book", "sharing points").lock_file(path.with_suffix(".lock")):
        if path.exists():
            return pickle.loads(path.read_bytes())
        totals = simulate()
        write_atomically(path, pickle.dumps(totals))
        return totals
