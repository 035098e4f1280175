"""The manual's contest on a real Turkle, on loopback, with simulated judges in Chromium."""

import csv
import re
import shlex
import shutil
import sqlite3
import subprocess
import sys
import unicodedata
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import Browser, expect, sync_playwright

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
PHOTO_NAMES = ["a.jfif", "b.jpe", "no extension", " c.jpg", "d.jpg ", "'=e.jpg", "f\u200b.jpg"]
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
    with serving(folder, *arguments) as address, chromium() as browser:
        yield Turkle(browser, address, folder)


@contextmanager
def serving(folder, *arguments):
    command = [sys.executable, *arguments, "--port", "0"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())
            assert address, "Turkle did not start"
            yield address[0]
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


def review(page, batch):
    """Upload a batch as the manual says, and give what the check of its photographs reports."""
    page.goto("/admin/turkle/batch/add/")
    page.click(".field-project .select2-selection")
    page.get_by_role("option", name="Contest").click()
    page.get_by_label("Batch Name").fill(batch.stem)
    page.set_input_files("[name=csv_file]", batch)
    page.get_by_role("button", name="Review Batch").click()
    page.get_by_role("button", name="Publish Batch").click(trial=True)  # waits until it is enabled
    return page.locator("#photograph-check").inner_text()


def upload(page, batch):
    review(page, batch)
    return publish(page, batch)


def publish(page, batch):
    """Gives each task's items."""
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


def accept(page):
    page.get_by_role("button", name="Accept next Task").first.click()  # of the newest batch
    page.wait_for_url("**/assignment/*/")
    [task] = page.main_frame.child_frames
    return task


def do_a_task(page, items, scores):
    """Accept the next task, check what it shows, and send the scores."""
    assert page.evaluate(OVERFLOW) == 0
    task = accept(page)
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
    assert page.get_by_text("Your scores have arrived").is_visible()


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


def test_a_photograph_shows_under_any_name_or_the_organizer_is_told(turkle, organizer, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    photos = turkle.folder / "contest/photos"
    for name in PHOTO_NAMES:
        Image.new("RGB", (4, 3)).save(photos / name, "JPEG")
    shutil.copy(photos / "tower.svg", photos / "drawing")
    Image.new("RGB", (4, 3)).save(photos / "scan.tif")
    (photos / "Thumbs.db").write_bytes(bytes(99))
    (photos / "empty.jpg").touch()
    (photos / "late").mkdir()
    unshown = {"scan.tif": "not a", "Thumbs.db": "not a", "empty.jpg": "not a", "late": "no file"}
    Path("items.txt").write_text("\n".join([*PHOTO_NAMES, "drawing", *unshown]), encoding="utf-8")
    plan = "next none.csv --items items.txt --budget 12 --rounds-left 1 --max-per-worker 4 --format mturk"
    assert main([*plan.split(), "-o", "names.csv"]) == 0

    report = review(organizer, Path("names.csv"))
    assert "4 of the 12 items" in report
    assert dict(re.findall(r"^(.*): (not a|no file)", report, re.MULTILINE)) == unshown


def test_a_judge_holds_one_task_and_loses_no_score_unawares(turkle, organizer, phone, tmp_path):
    batch = tmp_path / "taps.csv"
    batch.write_text("encoded_ids\n" + '"dunes.svg,tower.svg"\n' * 3)
    assert "Every item" in review(organizer, batch)
    publish(organizer, batch)
    turkle.log_in(phone, "judge2")
    reached = phone.get_by_role("button", name="Accept next Task").first.evaluate(
        "button => Promise.all([1, 2].map(async () => (await fetch(button.form.action)).url))"
    )
    assert len(set(reached)) == 1 and "/assignment/" in reached[0]
    phone.get_by_text("Preview next Task").first.dispatch_event("click")  # a phone hides it
    phone.get_by_role("button", name="Accept Task").click()
    phone.wait_for_url("**/assignment/*/")
    assert phone.url == reached[0]

    task = phone.frame_locator("iframe")
    for slot, score in [(0, "2"), (0, "6"), (1, "3")]:
        task.locator("fieldset").nth(slot).get_by_label(score).check()
    phone.reload()
    assert task.locator(":checked").evaluate_all("all => all.map(each => each.value)") == ["6", "3"]

    phone.get_by_role("button", name="Return Task").evaluate("button => fetch(button.form.action)")
    task.get_by_role("button", name="Send my scores").click()
    expect(phone.get_by_text("Your scores were not saved")).to_be_visible(timeout=PATIENCE_MS)
    assert accept(phone).locator(":checked").count() == 0


def test_a_released_contest_opens_whole_and_keeps_its_question_until_given_another(turkle, tmp_path, capfd):
    contest = tmp_path / "contest"
    shutil.copytree(ROOT / "tests/released/contest_91042b2", contest)
    shutil.copytree(ROOT / "examples/turkle/photos", contest / "photos")
    with closing(sqlite3.connect(contest / "turkle.sqlite3")) as database:
        database.executescript((contest / "turkle.sql").read_text(encoding="utf-8"))
    serve = [ROOT / "examples/turkle/serve.py", "contest", "--judges", "1"]

    with serving(tmp_path, *serve) as address:
        released = Turkle(turkle.browser, address, tmp_path)
        with released.tab() as page:
            released.log_in(page, "organizer")
            export = page.request.get("/admin/turkle/batch/1/download/").text()
            assert export.splitlines() == (contest / "export.csv").read_text().splitlines()
            released.log_in(page, "judge1")
            task = accept(page)
            assert task.locator("h1").inner_text() == "How sharp is each photograph?"
            assert task.locator("fieldset").first.get_by_role("radio").count() == 10

    with closing(sqlite3.connect(contest / "turkle.sqlite3")) as database:
        with database:
            database.execute("UPDATE turkle_project SET name = 'Renamed'")
        with serving(tmp_path, *serve, "--template", ROOT / "examples/turkle/task.html"):
            [(template,)] = database.execute("SELECT html_template FROM turkle_project")
    [replaced] = contest.glob("page-until-*.html")
    assert "How good" in template and "How sharp" in replaced.read_text(encoding="utf-8")
    assert "cannot be pooled" in capfd.readouterr().err


def test_photographs_need_a_login_and_no_other_file_is_served(turkle, organizer):
    assert organizer.request.get("/photos/tower.svg").ok
    assert organizer.request.get("/photos/..%2Faccounts.csv").status == 404
    with turkle.browser.new_context(base_url=turkle.address) as stranger:
        assert "/login/" in stranger.request.get("/photos/tower.svg").url
