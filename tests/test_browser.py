"""The book in headless Chromium, read from local files with host resolution off."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from playwright.sync_api import Page

from book.builder.project import Project
from tests.browser import PATIENCE_MS, PHONE, ROOT, needs_chromium

pytestmark = [pytest.mark.slow, needs_chromium]

# Jupyter Book declares this constant twice on each page; the book does not use Thebe.
HARMLESS = "Identifier 'THEBE_JS_URL' has already been declared"

INSPECT = """async () => {
    const all = selector => [...document.querySelectorAll(selector)];
    all('article details').forEach(folded => folded.open = true);
    await window.MathJax?.startup?.promise;
    await Promise.allSettled(all('img').map(image => image.decode()));
    await document.fonts.ready;
    const prose = document.querySelector('article').cloneNode(true);
    prose.querySelectorAll('pre, code, script, style, mjx-container').forEach(node => node.remove());
    return {
        prose: prose.textContent,
        formulas: all('mjx-container').length,
        // MathJax shows an unknown macro in red and reports no error.
        bad_math: all('.math:not(:has(mjx-container)), merror, mtext[mathcolor=red]').map(e => e.textContent),
        images: all('img').map(e => ({src: e.src.slice(0, 200), alt: e.alt, loaded: e.naturalWidth > 0})),
        links: all('a[href]').map(link => link.href),
        anchors: all('[id]').map(element => element.id),
        overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
    };
}"""


@dataclass
class Visit:
    """What one page did and showed."""

    errors: list[str] = field(default_factory=list)
    requests: list[str] = field(default_factory=list)
    shown: dict = field(default_factory=dict)


@pytest.fixture(scope="module")
def visits(browser, site) -> dict[str, Visit]:
    """Every page, opened once at a phone's width with everything unfolded."""
    names = [f"notebooks/{path.stem}.html" for path in Project(ROOT).notebooks()]
    names += [f"{path.stem}.html" for path in sorted((ROOT / "book").glob("*.md"))]
    with browser.new_page(viewport=PHONE) as page:  # a new tab would compile the scripts anew
        page.set_default_timeout(PATIENCE_MS)
        return {name: visit(page, site / name) for name in names}


def visit(page: Page, file: Path) -> Visit:
    seen = Visit()
    listeners = {
        "pageerror": lambda error: seen.errors.append(error.message),
        "console": lambda message: message.type == "error" and seen.errors.append(message.text),
        "requestfailed": lambda request: seen.errors.append(f"could not load {request.url}"),
        "request": lambda request: seen.requests.append(request.url),
    }
    for event, listener in listeners.items():
        page.on(event, listener)
    page.goto(file.as_uri())
    seen.shown = page.evaluate(INSPECT)
    for event, listener in listeners.items():
        page.remove_listener(event, listener)
    return seen


def faults(visits: dict[str, Visit], find) -> dict:
    return {name: found for name, seen in visits.items() if (found := find(seen))}


def test_pages_load_without_errors(visits):
    assert faults(visits, lambda seen: [error for error in seen.errors if HARMLESS not in error]) == {}


def test_no_page_requests_a_remote_resource(visits):
    assert all(seen.requests for seen in visits.values())
    assert faults(visits, lambda seen: [url for url in seen.requests if not url.startswith("file:///")]) == {}


def test_math_is_typeset(visits):
    assert visits["notebooks/posterior.html"].shown["formulas"] > 0
    assert faults(visits, lambda seen: seen.shown["bad_math"]) == {}
    tex = re.compile(r"\\[a-zA-Z(\[]+|\$[^$\n]+\$|[_^]\{")
    assert faults(visits, lambda seen: tex.findall(seen.shown["prose"])) == {}


def test_images_load_and_have_alt_text(visits):
    def broken(seen):
        return [image for image in seen.shown["images"] if not (image["loaded"] and image["alt"].strip())]

    assert all(seen.shown["images"] for name, seen in visits.items() if name.startswith("notebooks/fig"))
    assert faults(visits, broken) == {}


def test_downloads_and_internal_links_exist(visits, site):
    anchors = {site / name: {"", *seen.shown["anchors"]} for name, seen in visits.items()}

    def exists(link):
        url = urlsplit(link)
        file = Path(url2pathname(url.path))
        return (
            file.is_relative_to(site) and file.is_file() and unquote(url.fragment) in anchors.get(file, {""})
        )

    def dead(seen):
        return [link for link in seen.shown["links"] if link.startswith("file:") and not exists(link)]

    assert {".csv", ".ipynb"} <= {Path(link).suffix for link in visits["notebooks/intro.html"].shown["links"]}
    assert faults(visits, dead) == {}


def test_no_page_scrolls_sideways_on_a_phone(visits):
    assert faults(visits, lambda seen: seen.shown["overflow"]) == {}


def test_a_formula_that_is_too_wide_for_a_phone_scrolls_and_shows_it(page, site):
    page.set_viewport_size(PHONE)
    page.goto((site / "notebooks" / "careless_workers.html").as_uri())
    page.evaluate(INSPECT)
    formulas = page.locator("div.math mjx-container").evaluate_all("""all => all.map(each => ({
        right: each.getBoundingClientRect().right,
        scrolls: each.scrollWidth > each.clientWidth,
        shaded: getComputedStyle(each).backgroundImage.includes('radial-gradient'),
    }))""")
    assert any(formula["scrolls"] for formula in formulas)
    assert all(formula["shaded"] and formula["right"] <= PHONE["width"] for formula in formulas)


def test_search_from_the_first_page_finds_lloyd(page, site):
    page.goto((site / "index.html").as_uri(), wait_until="commit")
    page.wait_for_url("**/notebooks/intro.html")
    page.locator(".search-button__button:visible").first.click()
    page.locator("input[type=search]:visible").fill("Lloyd")
    page.keyboard.press("Enter")
    page.locator("#search-results a[href*='quantizer.html']").first.click()
    page.wait_for_url("**/notebooks/quantizer.html*")
    assert "Lloyd" in page.locator("article").inner_text()


def test_stepper_follows_its_buttons_and_slider(page, site):
    page.goto((site / "notebooks" / "fig01_one_run.html").as_uri())
    stepper = page.locator(".crowdlib-steps")
    frames, slider = stepper.locator("figure").all(), stepper.get_by_role("slider")
    previous, following = (stepper.get_by_role("button", name=name) for name in ("Previous", "Next"))
    last = len(frames)

    def shown():
        return [step for step, frame in enumerate(frames, 1) if frame.is_visible()]

    assert shown() == [1]
    for button, step in [(previous, 1), (following, 2), (following, 3), (previous, 2)]:
        button.click()
        assert (shown(), slider.input_value()) == ([step], str(step))
    slider.press("End")
    assert shown() == [last]
    following.click()
    assert shown() == [last]
    slider.click(position={"x": 2, "y": 5})
    assert shown() == [1]


def test_a_figures_page_leads_with_the_figure_and_folds_the_solution(page, site):
    page.goto((site / "notebooks" / "fig03_sixteen_items.html").as_uri())
    headings = [text.rstrip("#").strip() for text in page.locator("article h2").all_inner_texts()]
    assert headings == ["Why, at the book’s settings", "The paper’s claims", "The experiment", "Exercise"]
    assert page.locator("img.crowdlib-figure").first.bounding_box()["y"] < page.viewport_size["height"]
    answer = page.get_by_text("Only GKA lets the best item return then").last
    assert not answer.is_visible()
    page.get_by_text("Show a solution").click()
    assert answer.is_visible()


def test_the_first_page_needs_no_jargon(visits):
    assert re.findall("GKA|σ|Dask", visits["notebooks/intro.html"].shown["prose"]) == []


def test_the_first_page_shows_no_code(page, site):
    page.goto((site / "notebooks" / "intro.html").as_uri())
    assert page.locator("article :is(.cell_input, details.hide)").count() == 0


def test_the_report_is_short_and_a_phone_shows_every_verdict(page, site):
    page.set_viewport_size(PHONE)
    page.goto((site / "replication.html").as_uri())
    assert len(page.locator("article").inner_text().split()) <= 1500
    right_edges = page.locator(".crowdlib-claim > summary > *").evaluate_all(
        "parts => parts.map(part => part.getBoundingClientRect().right)"
    )
    assert len(right_edges) >= 50 and max(right_edges) <= PHONE["width"]


def test_a_figure_fills_most_of_a_desktops_column(page, site):
    page.set_viewport_size({"width": 1440, "height": 900})
    page.goto((site / "notebooks" / "fig03_sixteen_items.html").as_uri())
    figure, column = (
        page.locator(each).first.bounding_box() for each in ("img.crowdlib-figure", "article h1")
    )
    assert figure["width"] > 0.8 * column["width"]
