import sys
from types import SimpleNamespace

import pytest

from tests.browser import CHROMIUM, PATIENCE_MS, ROOT


@pytest.fixture(autouse=True)
def quick_tests_compile_nothing(request):
    """One that did would add most of a minute to `make unit` on a fresh clone."""

    def kernel_calls():
        trials = sys.modules.get("crowdlib.simulation._kernel.trials")
        return sum(trials.compiled_trials.cache_info()[:2]) if trials else 0

    before = kernel_calls()
    yield
    is_marked = any(map(request.node.get_closest_marker, ("slow", "compiled")))
    assert is_marked or kernel_calls() == before, "mark this test with pytest.mark.compiled"


@pytest.fixture
def shown(monkeypatch):
    """The outputs that a notebook would get."""
    import matplotlib.pyplot as plt
    from bs4 import BeautifulSoup

    outputs = []

    def record(data, metadata=None):
        page = BeautifulSoup(data.get("text/html", ""), "html.parser")
        outputs.append(SimpleNamespace(data=data, page=page, kept=(metadata or {}).get("crowdlib")))

    monkeypatch.setattr("crowdlib.notebook.publish_display_data", record)
    yield outputs
    plt.close("all")


@pytest.fixture(scope="module")
def cluster():
    from tests.dask_cluster import loopback_cluster

    with loopback_cluster() as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    assert CHROMIUM, "CI must test the book in a browser, but there is no chromium on PATH"
    with sync_playwright() as playwright:
        options = ["--host-resolver-rules=MAP * ~NOTFOUND", "--disable-gpu", "--disable-quic"]
        with playwright.chromium.launch(executable_path=CHROMIUM, args=options) as running:
            yield running


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The book, rendered from the stored outputs outside the checkout's own _build."""
    from book.builder import commands
    from book.builder.project import Project

    root = tmp_path_factory.mktemp("book")
    for name in ("book", "notebooks", "_config.yml"):
        (root / name).symlink_to(ROOT / name)
    project = Project(root)
    commands.html(project)
    return project.build / "html"


@pytest.fixture
def page(browser):
    with browser.new_page() as opened:
        opened.set_default_timeout(PATIENCE_MS)
        yield opened
