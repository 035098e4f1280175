"""The manual's contest on a real Turkle, on loopback, with simulated judges in Chromium."""

import csv
import re
import shlex
import shutil
import subprocess
import sys
import unicodedata
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import Browser, sync_playwright

from crowdlib import read_ratings
from crowdlib.cli import main
from tests.browser import CHROMIUM, PATIENCE_MS, PHONE, ROOT, needs_chromium
from tests.examples import BLOCK, assert_examples_print_what_is_shown

pytestmark = [
    pytest.mark.slow,
    needs_chromium,
    pytest.mark.skipif(sys.version_info >= (3, 14), reason="Turkle's Django 4.2 needs Python 3.13 or older"),
]

MANUAL = (ROOT / "book/collecting.md").read_text(encoding="utf-8")
LIST_PHOTOS, START_TURKLE, JOIN_RESULTS = re.findall(r"^```sh\n(.*?)^```", MANUAL, re.DOTALL | re.MULTILINE)
QUALITY = {"bridge": 3, "dunes": 2.5, "forest": 4.5, "harbour": 5.5, "market": 2, "tower": 4}
AWKWARD_PHOTO = "café #1? 50% <b>.svg"
AWKWARD_IDS = [
    AWKWARD_PHOTO,
    "x<y & z",
    "a &amp; b",
    'say "it\'s", twice',
    "żółw 🐢",
    "</script><script>document.title = 'ran'</script>",
    "</textarea>",
    "${item2}",
    "${encoded_ids}",
    "=1+1",
    "back\\slash" + "W" * 60,
]
OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


@dataclass
class Turkle:
    browser: Browser
    address: str
    folder: Path
    """Where the manual's commands are run."""

    @contextmanager
    def tab(self, **options):
        with self.browser.new_page(base_url=self.address, **options) as page:
            page.set_default_timeout(PATIENCE_MS)
            errors = []
            page.on("pageerror", lambda error: errors.append(error.message))
            yield page
            assert errors == []

    def log_in(self, page, name):
        with (self.folder / "contest/accounts.csv").open(newline="") as file:
            password = dict(csv.reader(file))[name]
        page.context.clear_cookies()
        page.goto("/login/")
        page.fill("[name=username]", name)
        page.fill("[name=password]", password)
        page.press("[name=password]", "Enter")
        page.wait_for_url("/")


@pytest.fixture(scope="module")
def turkle(tmp_path_factory):
    folder = tmp_path_factory.mktemp("turkle")
    shutil.copytree(ROOT / "examples", folder / "examples")
    subprocess.run(LIST_PHOTOS, shell=True, cwd=folder, check=True)
    _, *arguments = shlex.split(START_TURKLE.splitlines()[-1])
    command = [sys.executable, *arguments, "--port", "0"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            with chromium() as browser:
                address = re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())
                assert address, "Turkle did not start"
                yield Turkle(browser, address[0], folder)
        finally:
            server.kill()


@contextmanager
def chromium():
    """Unlike the book's browser, it can reach loopback."""
    assert CHROMIUM, "CI must test Turkle in a browser, but there is no chromium on PATH"
    options = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-gpu", "--disable-quic"]
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=CHROMIUM, args=options) as browser,
    ):
        yield browser


@pytest.fixture(scope="module")
def organizer(turkle):
    with turkle.tab() as page:
        turkle.log_in(page, "organizer")
        yield page


@pytest.fixture(scope="module")
def phone(turkle):
    """The judges share it, because a new tab would load and compile the scripts anew."""
    with turkle.tab(viewport=PHONE, is_mobile=True) as page:
        yield page


def upload(page, batch):
    """Publish a batch as the manual says, and give each task's items."""
    page.goto("/admin/turkle/batch/add/")
    page.click(".field-project .select2-selection")
    page.get_by_role("option", name="Contest").click()
    page.get_by_label("Batch Name").fill(batch.stem)
    page.set_input_files("[name=csv_file]", batch)
    page.get_by_role("button", name="Review Batch").click()
    page.get_by_role("button", name="Publish Batch").click()
    page.wait_for_url("**/admin/turkle/batch/")
    with batch.open(encoding="utf-8", newline="") as file:
        return [list(filter(None, row[:-1])) for row in csv.reader(file)][1:]


def download(page, batch, folder):
    page.goto("/admin/turkle/batch/")
    with page.expect_download() as started:
        page.get_by_role("row").filter(has_text=batch.stem).get_by_text("CSV results").click()
    started.value.save_as(export := folder / started.value.suggested_filename)
    return export


def do_a_task(page, items, scores):
    """Accept the next task, check what it shows, and send the scores."""
    assert page.evaluate(OVERFLOW) == 0
    page.get_by_role("button", name="Accept next Task").first.click()  # of the newest batch
    page.wait_for_url("**/assignment/*/")
    [task] = page.main_frame.child_frames
    assert task.locator("legend").all_text_contents() == items
    assert task.locator("fieldset").count() == len(items)
    assert task.title() == "Task"
    widths = task.locator("img").evaluate_all("images => images.map(image => image.naturalWidth)")
    assert len(widths) == sum(item.endswith(".svg") for item in items) and all(widths)
    assert page.evaluate(OVERFLOW) == task.evaluate(OVERFLOW) == 0

    send = task.get_by_role("button", name="Send my scores")
    for slot, score in enumerate(scores):
        if slot == len(scores) - 1:
            send.click()  # too early: had it been sent, the last score could not be given
            assert task.locator("fieldset:invalid").count() == 1
        task.locator("fieldset").nth(slot).get_by_label(str(score)).check()
    send.click()
    page.wait_for_url("/")


def test_the_manuals_contest_finds_the_best_photograph(turkle, organizer, phone, monkeypatch, capsys):
    monkeypatch.chdir(turkle.folder)
    *rounds, ask_for_winner = (block[0] for block in BLOCK.finditer(MANUAL))
    rng = np.random.default_rng(0)
    judges = 0
    for number, ask_for_batch in enumerate(rounds, start=1):
        assert_examples_print_what_is_shown(ask_for_batch, capsys)
        batch = Path(f"contest/round{number}.csv")
        for items in upload(organizer, batch):
            judges += 1
            qualities = [QUALITY[Path(item).stem] for item in items]
            bias = rng.normal(scale=0.5)
            scores = rng.normal(np.add(qualities, bias), 0.8).round().clip(1, 7).astype(int)
            turkle.log_in(phone, f"judge{judges}")
            do_a_task(phone, items, scores)
        download(organizer, batch, Path("contest/results"))
        subprocess.run(JOIN_RESULTS, shell=True, check=True)

    assert len(rounds) == 2 and "harbour.svg wins" in ask_for_winner
    assert_examples_print_what_is_shown(ask_for_winner, capsys)


def test_ids_stay_text_on_the_page_and_come_back_whole(turkle, organizer, phone, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    photos = turkle.folder / "contest/photos"
    shutil.copy(photos / "tower.svg", photos / unicodedata.normalize("NFD", AWKWARD_PHOTO))
    Path("items.txt").write_text("\n".join(AWKWARD_IDS), encoding="utf-8")
    # Twelve scores make two tasks of six, so some slots are blank in every row.
    plan = "next none.csv --items items.txt --budget 12 --rounds-left 1 --format mturk -o awkward.csv"
    assert main(plan.split()) == 0

    tasks = upload(organizer, Path("awkward.csv"))
    given = []
    turkle.log_in(phone, "judge1")
    for items in tasks:
        scores = [len(item) % 7 + 1 for item in items]
        do_a_task(phone, items, scores)
        given += zip(items, scores, strict=True)
    ratings = read_ratings(download(organizer, Path("awkward.csv"), tmp_path))
    assert "a Turkle export" in ratings.description
    assert sorted(zip(ratings.table["item"], ratings.table["score"], strict=True)) == sorted(given)
    assert set(ratings.table["item"]) == set(AWKWARD_IDS)


def test_photographs_need_a_login_and_no_other_file_is_served(turkle, organizer):
    assert organizer.request.get("/photos/tower.svg").ok
    assert organizer.request.get("/photos/..%2Faccounts.csv").status == 404
    with turkle.browser.new_context(base_url=turkle.address) as stranger:
        assert "/login/" in stranger.request.get("/photos/tower.svg").url
