"""What the tests in headless Chromium share."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
PHONE = {"width": 360, "height": 740}
PATIENCE_MS = 60_000  # a busy machine must not fail a test

needs_chromium = pytest.mark.skipif(
    not CHROMIUM and os.environ.get("CI") != "true",
    reason="the book was not tested in a browser: there is no chromium on PATH",
)
